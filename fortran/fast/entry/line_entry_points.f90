! What Python calls (see loessf.pyf) for one predictor and LOWESS.

subroutine sum_blocks(n, x, y, nw, w, rows, first, last, room, blocks)
   use basics
   use line_sums
   use records, only: BLOCK_COLUMNS
   implicit none
   integer, intent(in) :: n, nw, rows, first, last, room
   real(dp), intent(in) :: x(n), y(n), w(nw)
   real(dp), intent(inout) :: blocks(room, BLOCK_COLUMNS)

   call summarise_blocks(x, y, w, rows, first, last, blocks)
end subroutine

subroutine lowess_anchors(n, x, delta, as_statsmodels, anchors, count)
   use basics
   use lowess
   implicit none
   integer, intent(in) :: n, as_statsmodels
   real(dp), intent(in) :: x(n), delta
   integer, intent(out) :: anchors(n), count

   call choose_anchors(x, delta, as_statsmodels /= 0, anchors, count)
end subroutine

!> The local lines at m sites. With np = 0 the prior weights are all 1; w includes them.
subroutine lowess_lines(n, x, y, w, np, prior, neighbours, as_statsmodels, rows, room, blocks, m, &
                        sites, are_new, values)
   use basics
   use lowess
   use records, only: BLOCK_COLUMNS
   implicit none
   integer, intent(in) :: n, np, neighbours, as_statsmodels, rows, room, m, are_new
   real(dp), target :: x(n), y(n), w(n), prior(np), blocks(room, BLOCK_COLUMNS)
   real(dp), intent(in) :: sites(m)
   real(dp), intent(out) :: values(m)

   call fit_lines(scatterplot(x, y, w, prior, blocks, neighbours, rows, as_statsmodels /= 0, &
                              are_new /= 0), sites, values)
end subroutine

subroutine lowess_join(n, x, m, anchors, values, fitted)
   use basics
   use lowess
   implicit none
   integer, intent(in) :: n, m, anchors(m)
   real(dp), intent(in) :: x(n), values(m)
   real(dp), intent(out) :: fitted(n)

   call join_anchors(x, anchors, values, fitted)
end subroutine

subroutine lowess_miss(n, x, y, w, np, prior, neighbours, as_statsmodels, rows, room, blocks, m, &
                       anchors, fitted, level, miss, noise)
   use basics
   use lowess
   use records, only: BLOCK_COLUMNS
   implicit none
   integer, intent(in) :: n, np, neighbours, as_statsmodels, rows, room, m, anchors(m)
   real(dp), target :: x(n), y(n), w(n), prior(np), blocks(room, BLOCK_COLUMNS)
   real(dp), intent(in) :: fitted(n), level
   real(dp), intent(out) :: miss, noise

   call measure_joins(scatterplot(x, y, w, prior, blocks, neighbours, rows, as_statsmodels /= 0), &
                      anchors, fitted, level, miss, noise)
end subroutine

!> The plain fit as two matrices: from y to the anchors, and from those to the rows.
subroutine lowess_factors(n, x, y, w, np, prior, neighbours, as_statsmodels, rows, room, blocks, &
                          m, anchors, shares, joins, found)
   use basics
   use lowess
   use records, only: BLOCK_COLUMNS
   implicit none
   integer, intent(in) :: n, np, neighbours, as_statsmodels, rows, room, m, anchors(m)
   real(dp), target :: x(n), y(n), w(n), prior(np), blocks(room, BLOCK_COLUMNS)
   real(dp), intent(out) :: shares(n, m), joins(n, m)
   integer, intent(out) :: found
   real(dp) :: unit(m)
   integer :: j

   found = merge(1, 0, find_shares(scatterplot(x, y, w, prior, blocks, neighbours, rows, &
                                               as_statsmodels /= 0), anchors, shares))
   do j = 1, m*found
      unit = 0
      unit(j) = 1
      call join_anchors(x, anchors, unit, joins(:, j))
   end do
end subroutine

subroutine lowess_steps(n, x, neighbours, m, sites, found)
   use basics
   use lowess
   implicit none
   integer, intent(in) :: n, neighbours, m
   real(dp), intent(in) :: x(n), sites(m)
   integer, intent(out) :: found

   found = merge(1, 0, has_steps(x, neighbours, sites))
end subroutine

subroutine choose_block_rows(neighbours, rows)
   use line_sums
   implicit none
   integer, intent(in) :: neighbours
   integer, intent(out) :: rows

   rows = block_rows(neighbours)
end subroutine

subroutine choose_fits_per_range(neighbours, fits)
   use lowess
   implicit none
   integer, intent(in) :: neighbours
   integer, intent(out) :: fits

   fits = fits_per_range(neighbours)
end subroutine
