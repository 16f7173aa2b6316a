!> Many series through one smoother, given as a product of sparse matrices. The series of a panel go
!> side by side, one in each lane, so none of them has any effect on the bits of another.
module products
   use basics
   use records, only: PANEL, PAIR, spread_record
   implicit none
   private
   public :: take_series, give_series, smooth_panel

contains

   !> Lays m series out in panels, with 0 in the spare lanes. Value i of series j is at
   !> (i - 1)*row_step + (j - 1)*series_step.
   pure subroutine take_series(n, m, y, row_step, series_step, panels)
      integer, intent(in) :: n, m
      integer(int64), intent(in) :: row_step, series_step
      real(dp), intent(in) :: y(0:*)
      real(dp), intent(out) :: panels(PANEL, 0:n - 1, 0:(m - 1)/PANEL)
      integer(int64) :: at
      integer :: whole, i, j, k, p

      whole = merge(m/PANEL, 0, series_step == 1)
      if (modulo(m, PANEL) > 0) panels(:, :, m/PANEL) = 0
      ! A few rows at a time across all the panels, in runs that the processor can foresee.
      do k = 0, n - 1, 4
         do p = 0, whole - 1
            !GCC$ unroll 1
            do i = k, min(k + 4, n) - 1
               at = i*row_step + p*PANEL
               panels(:, i, p) = y(at:at + PANEL - 1)
            end do
         end do
      end do
      do j = whole*PANEL, m - LANES, LANES
         p = j/PANEL
         k = modulo(j, PANEL)
         do i = 0, n - 1
            at = i*row_step + j*series_step
            panels(k + 1:k + LANES, i, p) = [y(at), y(at + series_step), y(at + 2*series_step), &
                                             y(at + 3*series_step)]
         end do
      end do
      do j = m - modulo(m, LANES), m - 1
         at = j*series_step
         do i = 0, n - 1
            panels(modulo(j, PANEL) + 1, i, j/PANEL) = y(at + i*row_step)
         end do
      end do
   end subroutine

   !> The first m series of a panel, one after another.
   pure subroutine give_series(n, m, lanes, y)
      integer, intent(in) :: n, m
      real(dp), intent(in) :: lanes(PANEL, n)
      real(dp), intent(out) :: y(n, m)
      integer :: i, j

      do j = 1, m
         !GCC$ unroll 1
         do i = 1, n - 7, 8
            y(i:i + 7, j) = lanes(j, i:i + 7)
         end do
      end do
      i = n - modulo(n, 8) + 1
      y(i:, :) = transpose(lanes(:m, i:))
   end subroutine

   !> Sets y to the fit of the given series, and measures that as spread_of does. rss is not finite
   !> if some value is not. With an inner size of 0 there is one matrix; else two, in turn.
   pure subroutine smooth_panel(n, inner, rows, entries, w, given, y, middle, fit, found)
      integer, intent(in) :: n, inner, rows(*)
      real(dp), intent(in) :: entries(PAIR, *), w(n), given(PANEL, n)
      real(dp), intent(out) :: y(PANEL, n), middle(PANEL, *), fit(PANEL, *)
      type(spread_record), intent(inout) :: found(PANEL)
      real(dp) :: level(PANEL)
      integer :: used

      call centre(n, w, given, y, level, found)
      used = 0
      if (inner == 0) then
         call multiply(y, rows, entries, used, n, fit)
      else
         call multiply(y, rows, entries, used, inner, middle)
         call multiply(middle, rows, entries, used, n, fit)
      end if
      call compare(n, w, level, y, fit, found)
   end subroutine

   !> Subtracts the level: the value in y's range that is nearest 0. That keeps an offset out of the
   !> rounding, and makes no value larger, however wild some are.
   pure subroutine centre(n, w, given, y, level, found)
      integer, intent(in) :: n
      real(dp), intent(in) :: w(n), given(LANES, PANEL/LANES, n)
      real(dp), intent(out) :: y(LANES, PANEL/LANES, n), level(LANES, PANEL/LANES)
      type(spread_record), intent(inout) :: found(LANES, PANEL/LANES)
      real(dp), dimension(LANES, PANEL/LANES) :: low, high, mean, tss
      real(dp) :: total
      integer :: i, k, part

      low = huge(low); high = -huge(high); mean = 0; total = 0; tss = 0
      !GCC$ unroll 1
      do i = 1, n
         if (w(i) == 0) cycle
         !GCC$ unroll 4
         do part = 1, PANEL/LANES
            !$omp simd
            do k = 1, LANES
               low(k, part) = min(low(k, part), given(k, part, i))
               high(k, part) = max(high(k, part), given(k, part, i))
               mean(k, part) = mean(k, part) + w(i)*given(k, part, i)
            end do
         end do
         total = total + w(i)
      end do
      level = max(low, min(high, 0.0_dp))
      mean = mean/total
      !GCC$ unroll 1
      do i = 1, n
         !GCC$ unroll 4
         do part = 1, PANEL/LANES
            !$omp simd
            do k = 1, LANES
               tss(k, part) = tss(k, part) + (w(i)*(given(k, part, i) - mean(k, part))) &
                              *(given(k, part, i) - mean(k, part))
               y(k, part, i) = given(k, part, i) - level(k, part)
            end do
         end do
      end do
      found%low = low; found%high = high; found%tss = tss
   end subroutine

   !> product = left times the matrix that follows the entries `used`. Each pair of its columns is a
   !> list of at least one row, which ends in row 0.
   pure subroutine multiply(left, rows, entries, used, columns, product)
      integer, intent(in) :: rows(*), columns
      integer, intent(inout) :: used
      real(dp), intent(in) :: left(PANEL, *), entries(PAIR, *)
      real(dp), intent(out) :: product(PANEL, columns + modulo(columns, PAIR))
      real(dp) :: first(PANEL), second(PANEL)
      integer :: j, k, t

      t = used + 1
      do j = 1, columns, PAIR
         first = entries(1, t)*left(:, rows(t))
         second = entries(2, t)*left(:, rows(t))
         t = t + 1
         !GCC$ unroll 1
         do while (rows(t) > 0)
            !$omp simd
            do k = 1, PANEL
               first(k) = first(k) + entries(1, t)*left(k, rows(t))
               second(k) = second(k) + entries(2, t)*left(k, rows(t))
            end do
            t = t + 1
         end do
         product(:, j) = first
         product(:, j + 1) = second
         t = t + 1
      end do
      used = t - 1
   end subroutine

   !> Of a fit to y less its level; y then becomes the whole fit.
   pure subroutine compare(n, w, level, y, fit, found)
      integer, intent(in) :: n
      real(dp), intent(in) :: w(n), level(PANEL), fit(PANEL, n)
      real(dp), intent(inout) :: y(PANEL, n)
      type(spread_record), intent(inout) :: found(PANEL)
      real(dp), dimension(PANEL) :: least, most, least_anywhere, most_anywhere, rss
      integer :: i, k

      least = huge(least); most = -huge(most); least_anywhere = least; most_anywhere = most; rss = 0
      !GCC$ unroll 1
      do i = 1, n
         if (w(i) > 0) then
            !$omp simd
            do k = 1, PANEL
               rss(k) = rss(k) + (w(i)*(y(k, i) - fit(k, i)))*(y(k, i) - fit(k, i))
               least(k) = min(least(k), fit(k, i))
               most(k) = max(most(k), fit(k, i))
               y(k, i) = fit(k, i) + level(k)
            end do
         else
            rss = rss + 0*y(:, i)
            least_anywhere = min(least_anywhere, fit(:, i))
            most_anywhere = max(most_anywhere, fit(:, i))
            y(:, i) = fit(:, i) + level
         end if
      end do
      found%least = least + level
      found%most = most + level
      found%least_anywhere = min(least_anywhere, least) + level
      found%most_anywhere = max(most_anywhere, most) + level
      found%rss = rss
   end subroutine

end module
