!> Sorting values.
module ordering
   use basics
   implicit none
   private
   public :: sort, place_by_rank

   integer, parameter :: RUN = 16  !< values that place_by_rank can take

contains

   !> A stable sort. The labels move with the values.
   pure subroutine sort(n, values, labels)
      integer, intent(in) :: n
      real(dp), intent(inout) :: values(n)
      integer, intent(inout) :: labels(n)
      real(dp), allocatable :: spare_values(:)
      integer, allocatable :: spare_labels(:)

      if (all(values(2:) >= values(:n - 1))) return
      if (n <= RUN) then
         call place_by_rank(n, values, labels)
      else
         allocate (spare_values(n), spare_labels(n))
         call distribute(n, values, labels, spare_values, spare_labels, 1)
      end if
   end subroutine

   !> Deals the values into bins of equal width, and sorts those. That takes linear time unless
   !> the values are skewed on every scale.
   pure recursive subroutine distribute(n, values, labels, spare_values, spare_labels, depth)
      integer, intent(in) :: n, depth
      real(dp), intent(inout) :: values(n), spare_values(n)
      integer, intent(inout) :: labels(n), spare_labels(n)
      !> With more bins the places that are written to would not stay in the cache.
      integer, parameter :: MOST_BINS = 1024, DEEPEST = 5
      integer :: ends(0:min(n/2, MOST_BINS)), i, bin, first, last
      real(dp) :: low, high, scale

      low = values(1)
      high = values(1)
      !$omp simd reduction(min: low) reduction(max: high)
      do i = 1, n
         low = min(low, values(i))
         high = max(high, values(i))
      end do
      if (low == high) return
      if (depth > DEEPEST .or. .not. (high - low > 1e-290_dp .and. high - low < 1e290_dp)) then
         call merge_sort(n, values, labels, spare_values, spare_labels)
         return
      end if
      scale = (ubound(ends, 1) - 0.5_dp)/(high - low)
      ends = 0
      do i = 1, n
         bin = int((values(i) - low)*scale) + 1
         ends(bin) = ends(bin) + 1
      end do
      do bin = 1, ubound(ends, 1)
         ends(bin) = ends(bin) + ends(bin - 1)
      end do
      do i = 1, n
         bin = int((values(i) - low)*scale)
         ends(bin) = ends(bin) + 1
         spare_values(ends(bin)) = values(i)
         spare_labels(ends(bin)) = labels(i)
      end do
      last = 0
      do bin = 0, ubound(ends, 1) - 1
         if (ends(bin) == last) cycle
         if (ends(bin + 1) - last <= RUN .and. ends(bin) < n) cycle  ! small bins go together
         first = last + 1
         last = ends(bin)
         if (last - first < RUN) then
            call place_by_rank(last - first + 1, spare_values(first), spare_labels(first))
         else
            call distribute(last - first + 1, spare_values(first), spare_labels(first), &
                            values(first), labels(first), depth + 1)
         end if
         values(first:last) = spare_values(first:last)
         labels(first:last) = spare_labels(first:last)
      end do
   end subroutine

   pure subroutine merge_sort(n, values, labels, merged, moved)
      integer, intent(in) :: n
      real(dp), intent(inout) :: values(n), merged(n)
      integer, intent(inout) :: labels(n), moved(n)
      integer :: first, width

      do first = 1, n, RUN
         call place_by_rank(min(RUN, n - first + 1), values(first), labels(first))
      end do
      width = RUN
      do while (width < n)
         do first = 1, n, 2*width
            call merge_runs(min(width, n - first + 1), min(2*width, n - first + 1), values(first), &
                            labels(first), merged(first), moved(first))
         end do
         values = merged
         labels = moved
         width = 2*width
      end do
   end subroutine

   !> For up to 16 values. Counting has no branches to mispredict.
   pure subroutine place_by_rank(n, values, labels)
      integer, intent(in) :: n
      real(dp), intent(inout) :: values(n)
      integer, intent(inout) :: labels(n)
      real(dp) :: held(16)
      integer :: i, j, label(16)
      integer(int64) :: rank(16), place(16)

      held = huge(held)
      label = 0
      held(:n) = values
      label(:n) = labels
      place = [(j, j=1, 16)]
      rank = 1
      do i = 1, n
         rank = rank + merge(1_int64, 0_int64, held(i) < held) &
                + iand(merge(1_int64, 0_int64, held(i) == held), merge(1_int64, 0_int64, i < place))
      end do
      do i = 1, n  ! a NaN has no rank, but stays within the array
         values(min(rank(i), int(n, int64))) = held(i)
         labels(min(rank(i), int(n, int64))) = label(i)
      end do
   end subroutine

   !> Merges values(:split) and values(split + 1:).
   pure subroutine merge_runs(split, n, values, labels, merged, moved)
      integer, intent(in) :: split, n, labels(n)
      real(dp), intent(in) :: values(n)
      real(dp), intent(out) :: merged(n)
      integer, intent(out) :: moved(n)
      integer :: left, right, i, step, from

      left = 1
      right = split + 1
      i = 0
      do while (left <= split .and. right <= n)
         step = merge(1, 0, values(right) < values(left))
         from = left + step*(right - left)
         i = i + 1
         merged(i) = values(from)
         moved(i) = labels(from)
         right = right + step
         left = left + 1 - step
      end do
      from = merge(left, right, left <= split)
      merged(i + 1:) = values(from:from + n - i - 1)
      moved(i + 1:) = labels(from:from + n - i - 1)
   end subroutine

end module
