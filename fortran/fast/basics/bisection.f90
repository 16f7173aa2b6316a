!> Searches in sorted x.
module bisection
   use basics
   implicit none
   private
   public :: rows_up_to, nearest_window, next_window

contains

   !> How many of the sorted x are at most t.
   pure integer function rows_up_to(x, t) result(low)
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), intent(in) :: t
      integer :: left, part, i
      integer(int64) :: passed

      ! In quarters, whose loads do not wait for each other, and without a branch on the data.
      low = 0
      left = size(x)
      do while (left > 16)
         part = left/4
         low = low + part*(merge(1, 0, x(low + part) <= t) + merge(1, 0, x(low + 2*part) <= t) &
                           + merge(1, 0, x(low + 3*part) <= t))
         left = left - 3*part
      end do
      passed = 0
      if (size(x) < 16) then
         passed = count(x <= t)
      else
         low = min(low, size(x) - 16)
         do i = 1, 16
            passed = passed + merge(1_int64, 0_int64, x(low + i) <= t)
         end do
      end if
      low = low + int(passed)
   end function

   !> The first of the `count` consecutive sorted x that are nearest to t.
   pure integer function nearest_window(x, count, t) result(low)
      real(dp), contiguous, intent(in) :: x(:)
      integer, intent(in) :: count
      real(dp), intent(in) :: t
      integer :: left, half

      low = 1
      left = size(x) - count + 1
      do while (left > 1)
         half = left/2
         low = low + iand(half, merge(-1, 0, t - x(low + half - 1) > x(low + half - 1 + count) - t))
         left = left - half
      end do
   end function

   !> nearest_window, given that of a site which is likely to be a little to the left.
   pure integer function next_window(x, count, t, before) result(low)
      real(dp), contiguous, intent(in) :: x(:)
      integer, intent(in) :: count, before
      real(dp), intent(in) :: t
      logical :: passed

      passed = before == 1
      if (.not. passed) passed = t - x(before - 1) > x(before - 1 + count) - t
      do low = before, merge(before + 8, 0, passed)
         if (low + count > size(x)) return
         if (t - x(low) <= x(low + count) - t) return
      end do
      low = nearest_window(x, count, t)
   end function

end module
