!> Keeping the rounding of the input out of a fit.
module conditioning
   use basics
   use ordering
   use ranking
   implicit none
   private
   public :: level_of, typical_value, may_have_near_ties, merge_near_ties, trimmed_deviation

   !> Values that differ by no more than this share of their size are one, differently rounded.
   real(dp), parameter :: ROUNDING = 64*epsilon(1.0_dp)

contains

   !> What to subtract from y, so that the rounding of sums does not grow with y's offset. It is 0
   !> if a typical value would swamp another, as when most rows hold a fill value.
   pure real(dp) function level_of(y, w, order) result(level)
      real(dp), contiguous, intent(in) :: y(:), w(:)
      integer, intent(in), optional :: order(:)
      real(dp), parameter :: SWAMPED = 1e-3_dp
      real(dp) :: least
      integer :: first
      logical :: found

      level = typical_value(y, w, order)
      least = SWAMPED*abs(level)
      found = .false.
      do first = 1, size(y), 8*STRIP
         found = count_within(min(8*STRIP, size(y) - first + 1), y(first:), -below(least), &
                              below(least)) > 0
         if (found) exit
      end do
      if (found .and. size(w) > 0) then
         if (present(order)) then
            found = any(abs(y(order + 1)) < least .and. w > 0)
         else
            found = any(abs(y) < least .and. w > 0)
         end if
      end if
      if (found) level = 0
   end function

   !> The weighted median of a sample. w may be empty. With an order, from 0, y(order) is meant.
   pure real(dp) function typical_value(y, w, order) result(level)
      real(dp), contiguous, intent(in) :: y(:), w(:)
      integer, intent(in), optional :: order(:)
      integer, parameter :: MOST = 8
      real(dp) :: values(MOST), weights(MOST), reached(MOST), half
      integer :: i, m, row

      m = min(MOST, size(y))
      weights = 0
      values = value_at(1)
      do i = 1, m
         row = sample_position(i, m, size(y))
         values(i) = value_at(row)
         weights(i) = 1
         if (size(w) > 0) weights(i) = w(row)
      end do
      half = sum(weights)/2
      if (size(w) > 0) then
         if (half < 1e-3_dp*total_of(w)/size(w)) then
            level = value_at(maxloc(w, 1))  ! the sample missed the weight
            return
         end if
      end if
      reached = 0
      do i = 1, MOST
         !$omp simd
         do row = 1, MOST
            reached(row) = reached(row) + merge(weights(i), 0.0_dp, values(i) <= values(row))
         end do
      end do
      level = huge(level)
      do i = 1, MOST
         level = min(level, merge(values(i), huge(level), reached(i) >= half))
      end do

   contains

      pure real(dp) function value_at(at)
         integer, intent(in) :: at

         value_at = y(at)
         if (present(order)) value_at = y(order(at) + 1)
      end function

   end function

   !> The fewest rows whose near ties are merged. A smaller cluster does no harm to a
   !> large neighbourhood or to a cell, and could only be found by sorting all of x.
   pure integer function fewest_to_merge(neighbours)
      integer, intent(in) :: neighbours

      fewest_to_merge = max(2, (neighbours - 1000)/16)
   end function

   !> False only if merge_near_ties would change nothing. Of any cluster that it would merge, a
   !> sample of this size has fewer than FEWEST_MET rows once in ten million.
   logical function may_have_near_ties(x, neighbours) result(found)
      real(dp), intent(in) :: x(:)
      integer, intent(in) :: neighbours
      integer, parameter :: EXPECTED = 24, FEWEST_MET = 4
      real(dp), allocatable :: sample(:)
      integer, allocatable :: labels(:)
      integer :: i, m

      found = fewest_to_merge(neighbours) < 4*EXPECTED  ! a sample would spare little
      if (found) return
      m = EXPECTED*(size(x)/fewest_to_merge(neighbours) + 1)
      allocate (sample(m), labels(m))
      do i = 1, m
         labels(i) = sample_position(i, m, size(x))
         sample(i) = x(labels(i))
      end do
      call sort(m, sample, labels)
      found = any(sample(FEWEST_MET:) - sample(:m - FEWEST_MET + 1) <= &
                  ROUNDING*max(abs(sample(FEWEST_MET:)), abs(sample(m/20)), abs(sample(m - m/20))))
      if (found) found = .not. has_few_clear_levels(x)
   end function

   !> Whether x takes few values, all well apart, as a column of codes or of years does.
   logical function has_few_clear_levels(x) result(clear)
      real(dp), intent(in) :: x(:)
      integer, parameter :: BITS = 12, MOST_LEVELS = 2**(BITS - 2)
      real(dp), allocatable :: slots(:), levels(:)
      integer, allocatable :: labels(:)
      integer(int64) :: key
      integer :: i, slot, m

      allocate (slots(0:2**BITS - 1), source=NOT_A_NUMBER)
      clear = .false.
      m = 0
      do i = 1, size(x)
         key = transfer(x(i), key)
         key = ibits(ieor(key, ishft(key, -32)), 0, 32)*1640531527_int64  ! Fibonacci hashing
         slot = int(ibits(key, 32 - BITS, BITS))
         do while (slots(slot) /= x(i))
            if (slots(slot) == slots(slot)) then
               slot = iand(slot + 1, 2**BITS - 1)
               cycle
            end if
            slots(slot) = x(i)
            m = m + 1
            if (m > MOST_LEVELS) return
         end do
      end do
      levels = pack(slots, slots == slots)
      allocate (labels(m), source=0)
      call sort(m, levels, labels)
      clear = all(levels(2:) - levels(:m - 1) > ROUNDING*max(-levels(1), levels(m)))
   end function

   !> Gives sorted values that differ only by rounding, and stand well apart from all others, the
   !> value of their middle one. True if any has changed.
   logical function merge_near_ties(x, neighbours) result(changed)
      real(dp), contiguous, intent(inout) :: x(:)
      integer, intent(in) :: neighbours
      real(dp) :: bulk
      integer :: first, last, n

      n = size(x)
      ! A difference such as 0.1 + 0.2 - 0.3 has the rounding of the column's ordinary values.
      bulk = max(abs(x(1 + n/10)), abs(x(n - n/10)))
      changed = .false.
      if (count(x(2:) > x(:n - 1) .and. &
                x(2:) - x(:n - 1) <= ROUNDING*max(abs(x(2:)), bulk)) == 0) return
      last = 0
      do while (last < n)
         first = last + 1
         do last = first, n - 1
            if (x(last + 1) - x(last) > 1000*ROUNDING*max(abs(x(last)), bulk)) exit
         end do
         if (last - first + 1 < fewest_to_merge(neighbours)) cycle
         if (x(last) > x(first) .and. x(last) - x(first) <= ROUNDING*max(abs(x(last)), bulk)) then
            x(first:last) = x(first + (last - first)/2)
            changed = .true.
         end if
      end do
   end function

   !> The scale of a sorted column: the standard deviation of its middle 80%, or if that is constant
   !> of all. It is summed in netlib's order, since its last bit can decide a cut's axis.
   real(dp) function trimmed_deviation(x, unit) result(sd)
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), intent(in) :: unit  !< a power of two near the spread of x
      integer :: n, trim
      external :: deviation

      n = size(x)
      sd = max(1.0_dp, abs(x(1)))
      if (x(1) == x(n)) return
      trim = ceiling(0.1_dp*n)
      if (n - 2*trim < 2) trim = 0
      if (x(n - trim) - x(trim + 1) <= 1e-14_dp*abs(x(trim + 1)) + 1e-100_dp*unit) trim = 0
      call deviation(n - 2*trim, x(trim + 1:), unit, sd)
   end function

end module
