!> Cleveland's LOWESS of 1979, on sorted x: local lines at some rows, joined by straight lines.
module lowess
   use basics
   use bisection
   use line_sums
   implicit none
   private
   public :: choose_anchors, fit_line, join_anchors

contains

   !> The rows to fit at: after each, the last one within delta, or else the next distinct x.
   pure subroutine choose_anchors(x, delta, anchors, count)
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), intent(in) :: delta
      integer, intent(out) :: anchors(:), count
      integer :: row, last_tie

      count = 0
      row = 1
      do while (row <= size(x))
         count = count + 1
         anchors(count) = row
         last_tie = row
         do while (last_tie < size(x))
            if (x(last_tie + 1) > x(row)) exit
            last_tie = last_tie + 1
         end do
         row = max(last_tie + 1, rows_up_to(x, x(row) + delta))
      end do
   end subroutine

   !> The local line's value at x(row).
   pure real(dp) function fit_line(x, y, w, neighbours, row, rows, blocks) result(value)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:), blocks(:, :)
      integer, intent(in) :: neighbours, row, rows
      type(window) :: win
      type(sums) :: total
      real(dp) :: radius, shift, mean, variance
      integer :: first, last

      first = nearest_window(x, neighbours, x(row))
      last = first + neighbours - 1
      radius = max(x(row) - x(first), x(last) - x(row))
      if (radius < tiny(radius)) last = max(last, rows_up_to(x, x(row)))  ! every tie counts
      win = window(x(row), max(radius, tiny(radius)), 0.001_dp*radius, &
                   nearest(0.999_dp*radius, 1.0_dp))
      call sum_ranges(x, y, w, [first], [last], win, rows, blocks, total)
      value = y(row)
      if (total%u(0) <= 0) return

      shift = 0
      if (total%u(1)**2 > 0.99_dp*total%u(0)*total%u(2)) then  ! the variance would cancel
         shift = total%u(1)/total%u(0)
         total = sums()
         call add_rows(x, y, w, first, last, win, shift, total)
      end if
      value = total%yu(0)/total%u(0)
      mean = total%u(1)/total%u(0)
      variance = total%u(2)/total%u(0) - mean**2
      ! Points that are bunched together get a mean rather than a line.
      if (variance > (0.001_dp*(x(size(x)) - x(1)))**2) then
         value = value - (shift + mean)*(total%yu(1)/total%u(0) - mean*value)/variance
      end if
   end function

   !> Fills in the rows between the anchors, and the ties of the last.
   pure subroutine join_anchors(x, anchors, fitted)
      real(dp), contiguous, intent(in) :: x(:)
      integer, intent(in) :: anchors(:)
      real(dp), contiguous, intent(inout) :: fitted(:)
      real(dp) :: start, width, left, right, share
      integer :: a, i

      do a = 2, size(anchors)
         start = x(anchors(a - 1))
         width = x(anchors(a)) - start
         left = fitted(anchors(a - 1))
         right = fitted(anchors(a))
         do i = anchors(a - 1) + 1, anchors(a) - 1
            share = (x(i) - start)/width
            fitted(i) = share*right + (1 - share)*left
         end do
      end do
      fitted(anchors(size(anchors)) + 1:) = fitted(anchors(size(anchors)))
   end subroutine

end module
