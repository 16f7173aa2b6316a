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
      integer :: high, middle

      low = 0
      high = size(x)
      do while (low < high)
         middle = low + (high - low + 1)/2
         if (x(middle) <= t) then
            low = middle
         else
            high = middle - 1
         end if
      end do
   end function

   !> The first of the `count` consecutive sorted x that are nearest to t.
   pure integer function nearest_window(x, count, t) result(low)
      real(dp), contiguous, intent(in) :: x(:)
      integer, intent(in) :: count
      real(dp), intent(in) :: t
      integer :: high, middle

      low = 1
      high = size(x) - count + 1
      do while (low < high)
         middle = low + (high - low)/2
         if (t - x(middle) > x(middle + count) - t) then
            low = middle + 1
         else
            high = middle
         end if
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
