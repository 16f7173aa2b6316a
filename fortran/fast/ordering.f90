!> Putting values and points in order.
module ordering
   use basics
   implicit none
   private
   public :: sort, place_by_rank, order_by_place

   external :: ehg106

contains

   !> A stable merge sort. The labels move with the values.
   pure subroutine sort(n, values, labels)
      integer, intent(in) :: n
      real(dp), intent(inout) :: values(n)
      integer, intent(inout) :: labels(n)
      integer, parameter :: RUN = 16
      real(dp), allocatable :: merged(:)
      integer, allocatable :: moved(:)
      integer :: first, width

      if (all(values(2:) >= values(:n - 1))) return
      do first = 1, n, RUN
         call place_by_rank(min(RUN, n - first + 1), values(first), labels(first))
      end do
      if (n <= RUN) return
      allocate (merged(n), moved(n))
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

   !> Rearranges some rows of x so that neighbours follow each other: by x on a line, and otherwise
   !> as the leaves of a k-d tree do.
   recursive subroutine order_by_place(x, rows)
      real(dp), intent(in) :: x(:, :)
      integer, contiguous, intent(inout) :: rows(:)
      real(dp), allocatable :: key(:)
      integer :: j, n

      n = size(rows)
      if (size(x, 2) == 1) then
         key = x(rows, 1)
         call sort(n, key, rows)
      else if (n > 2) then
         key = x(rows, maxloc([(maxval(x(rows, j)) - minval(x(rows, j)), j=1, size(x, 2))], 1))
         call ehg106(1, n, n/2, key, rows)
         call order_by_place(x, rows(:n/2))
         call order_by_place(x, rows(n/2 + 1:))
      end if
   end subroutine

end module
