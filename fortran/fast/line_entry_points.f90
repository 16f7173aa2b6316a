! What Python calls (see loessf.pyf) for one predictor, LOWESS and robustness.

subroutine sum_blocks(n, x, y, nw, w, rows, room, blocks)
   use basics
   use line_sums
   implicit none
   integer, intent(in) :: n, nw, rows, room
   real(dp), intent(in) :: x(n), y(n), w(nw)
   real(dp), intent(inout) :: blocks(room, BLOCK_COLUMNS)

   call summarise_blocks(x, y, w, rows, blocks)
end subroutine

subroutine lowess_anchors(n, x, delta, anchors, count)
   use basics
   use lowess
   implicit none
   integer, intent(in) :: n
   real(dp), intent(in) :: x(n), delta
   integer, intent(out) :: anchors(n), count

   call choose_anchors(x, delta, anchors, count)
end subroutine

subroutine lowess_lines(n, x, y, w, neighbours, rows, room, blocks, m, anchors, fitted)
   use basics
   use line_sums
   use lowess
   implicit none
   integer, intent(in) :: n, neighbours, rows, room, m, anchors(m)
   real(dp), intent(in) :: x(n), y(n), w(n), blocks(room, BLOCK_COLUMNS)
   real(dp), intent(inout) :: fitted(n)
   integer :: a

   do a = 1, m
      fitted(anchors(a)) = fit_line(x, y, w, neighbours, anchors(a), rows, blocks)
   end do
end subroutine

subroutine lowess_join(n, x, m, anchors, fitted)
   use basics
   use lowess
   implicit none
   integer, intent(in) :: n, m, anchors(m)
   real(dp), intent(in) :: x(n)
   real(dp), intent(inout) :: fitted(n)

   call join_anchors(x, anchors, fitted)
end subroutine

!> lowesw's very bits by a faster median, which is returned too, with the mean.
subroutine robustness(n, residuals, weights, median, mean)
   use basics
   use ranking
   implicit none
   integer, intent(in) :: n
   real(dp), intent(in) :: residuals(n)
   real(dp), intent(out) :: weights(n), median, mean
   real(dp) :: upper, lower
   integer :: i, less, not_more
   external :: bisquare

   mean = 0
   !$omp simd reduction(+: mean)
   do i = 1, n
      weights(i) = abs(residuals(i))
      mean = mean + weights(i)*(1.0_dp/n)
   end do
   upper = value_of_rank(n, weights, n/2 + 1, less, not_more)
   lower = upper
   if (2*less == n) lower = largest_below(n, weights, upper)
   median = (lower + upper)/2
   call bisquare(n, residuals, 3*(lower + upper), weights)
end subroutine
