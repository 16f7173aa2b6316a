! What Python calls (see loessf.pyf) for one predictor and LOWESS.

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

subroutine choose_block_rows(neighbours, rows)
   use line_sums
   implicit none
   integer, intent(in) :: neighbours
   integer, intent(out) :: rows

   rows = block_rows(neighbours)
end subroutine
