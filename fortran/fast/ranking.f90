!> Order statistics without sorting.
module ranking
   use basics
   implicit none
   private
   public :: value_of_rank, count_up_to, below, largest_below

contains

   !> The largest number less than t, so that "<= below(t)" means "< t".
   elemental real(dp) function below(t)
      real(dp), intent(in) :: t

      below = nearest(t, -1.0_dp)
   end function

   pure integer function count_up_to(n, values, t)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n), t
      integer(int64) :: total
      integer :: i

      total = 0
      do i = 1, n
         total = total + merge(1_int64, 0_int64, values(i) <= t)
      end do
      count_up_to = int(total)
   end function

   pure real(dp) function largest_below(n, values, t) result(largest)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n), t
      integer :: i

      largest = -huge(t)
      do i = 1, n
         largest = max(largest, merge(values(i), -huge(t), values(i) < t))
      end do
   end function

   !> The rank-th smallest of the values. A sample brackets it, one vectorised pass collects the
   !> few values inside the bracket, and the search goes on among those.
   recursive real(dp) function value_of_rank(n, values, rank) result(found)
      integer, intent(in) :: n, rank
      real(dp), intent(in) :: values(n)
      real(dp), allocatable :: inside(:)
      real(dp) :: low, high, limit
      integer :: first, m, kept, passed
      integer(int64) :: mask

      if (n > 300) then
         call bracket(n, values, rank, low, high)
         limit = below(high)
         allocate (inside(n/2 + WORD))
         kept = 0
         passed = 0
         do first = 1, n, WORD
            m = min(WORD, n - first + 1)
            passed = passed + count_up_to(m, values(first), low)
            mask = within(m, values(first), low, limit)
            do while (mask /= 0)
               kept = kept + 1
               inside(kept) = values(first + pop_bit(mask))
            end do
            if (kept > n/2) exit
         end do

         if (kept > n/2) then
            continue
         else if (rank <= passed) then
            found = low
            if (count_up_to(n, values, below(low)) < rank) return
         else if (rank > passed + kept) then
            found = high
            if (count_up_to(n, values, high) >= rank) return
         else
            found = value_of_rank(kept, inside, rank - passed)
            return
         end if
      end if
      found = quickselect(n, values, rank)  ! few values, or a sample that misled
   end function

   !> Two of the values that very likely enclose the one of this rank.
   recursive subroutine bracket(n, values, rank, low, high)
      integer, intent(in) :: n, rank
      real(dp), intent(in) :: values(n)
      real(dp), intent(out) :: low, high
      real(dp), allocatable :: sample(:)
      real(dp) :: share, margin
      integer :: i, m, stride
      integer(int64) :: jitter

      m = int(2*sqrt(real(n))) + n/256
      stride = n/m
      allocate (sample(m))
      do i = 1, m
         ! A golden-ratio offset within each stride, so that periodic data is sampled fairly.
         jitter = iand(i*40503_int64, 65535_int64)
         sample(i) = values(1 + int((i - 1)*(real(n, dp)/m)) + int(shiftr(jitter*stride, 16)))
      end do
      share = real(rank, dp)/n
      margin = 2.5_dp*sqrt(m*share*(1 - share)) + 1
      low = -huge(low)
      high = huge(high)
      if (m*share - margin >= 1) low = value_of_rank(m, sample, int(m*share - margin))
      if (m*share + margin < m) high = value_of_rank(m, sample, int(m*share + margin) + 1)
   end subroutine

   real(dp) function quickselect(n, values, rank)
      integer, intent(in) :: n, rank
      real(dp), intent(in) :: values(n)
      real(dp), allocatable :: key(:)
      integer, allocatable :: labels(:)
      external :: ehg106

      allocate (key, source=values)
      allocate (labels(n), source=0)
      call ehg106(1, n, rank, key, labels)
      quickselect = key(rank)
   end function

end module
