!> Noise that runs together along one predictor.
module serial
   use basics
   use ranking, only: median_of
   implicit none
   private
   public :: apply_ar1, whitened_squares, level_correlation

contains

   !> product = R column, where R(i, j) is the product of rho between rows i and j.
   pure subroutine apply_ar1(rho, column, product)
      real(dp), contiguous, intent(in) :: rho(:), column(:)  !< rho(i) joins rows i and i + 1
      real(dp), contiguous, intent(out) :: product(:)
      !> A tail that dies away is cut off here, before it becomes slow denormal numbers.
      real(dp), parameter :: NEGLIGIBLE = 1e-200_dp
      real(dp) :: forward, backward
      integer :: i, n

      n = size(column)
      product = column
      forward = 0
      backward = 0
      do i = 1, n - 1  ! both ways at once, so that neither waits for its own last result
         forward = rho(i)*(forward + column(i))
         backward = rho(n - i)*(backward + column(n - i + 1))
         product(i + 1) = product(i + 1) + forward
         product(n - i) = product(n - i) + backward
         if (iand(i, 7) > 0) cycle
         if (abs(forward) < NEGLIGIBLE) forward = 0
         if (abs(backward) < NEGLIGIBLE) backward = 0
      end do
   end subroutine

   !> The sum of squares of residuals, by rising x, with their own lag-1 correlation taken out.
   pure real(dp) function whitened_squares(r) result(total)
      real(dp), contiguous, intent(in) :: r(:)
      real(dp), parameter :: MOST = 0.99_dp
      real(dp) :: p
      integer :: n

      n = size(r)
      total = inner_product(n, r, r)
      if (total == 0) return
      p = max(0.0_dp, min(MOST, inner_product(n - 1, r, r(2:))/total))
      total = r(1)**2*(1 - p*p) + sum((r(2:) - p*r(:n - 1))**2)
   end function

   !> The lag-1 correlation of residuals by rising x, and how many levels of x it rests on. Tied
   !> rows are pooled, so that their order has no say.
   subroutine level_correlation(x, r, robust, correlation, levels)
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), contiguous, intent(inout) :: r(:)  !< it is overwritten
      logical, intent(in) :: robust  !< outliers are then cut back, or they would hide it
      real(dp), intent(out) :: correlation
      integer, intent(out) :: levels
      real(dp), parameter :: CUT_BACK = 4  !< median residuals
      real(dp) :: limit, squares
      integer :: first, last

      limit = largest_size(r)
      if (robust .and. size(r) > 0) limit = CUT_BACK*median_of(abs(r))
      r = max(-limit, min(limit, r))*(1/max(limit, tiny(limit)))
      levels = size(x)
      if (count(x(2:) == x(:size(x) - 1)) > 0) then
         levels = 0
         first = 1
         do last = 1, size(x)
            if (x(min(last + 1, size(x))) == x(last) .and. last < size(x)) cycle
            levels = levels + 1
            r(levels) = sum(r(first:last))/sqrt(last - first + 1.0_dp)
            first = last + 1
         end do
      end if
      squares = inner_product(levels, r, r)
      correlation = 0
      if (squares > 0 .and. levels > 1) correlation = inner_product(levels - 1, r, r(2:))/squares
   end subroutine

end module
