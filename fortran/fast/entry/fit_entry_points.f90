! What Python calls (see loessf.pyf) for trees and local fits. Rows first..last of an array of
! length m are one call's share of the work.

subroutine add_margins(d, box)
   use basics
   implicit none
   integer, intent(in) :: d
   real(dp), intent(inout) :: box(d, 2)
   integer :: j
   external :: add_margin

   do j = 1, d
      call add_margin(box(j, 1), box(j, 2))
   end do
end subroutine

!> See grow_cells. The first call numbers the rows from 0, in `order`.
subroutine grow_tree(n, p, points, order, cut_axes, bucket, longest_edge, spherical, sorted, room, &
                     links, cuts, bounds, extent, growth)
   use basics
   use records
   use splitting
   implicit none
   integer, intent(in) :: n, p, cut_axes, bucket, longest_edge, spherical, sorted, room
   real(dp), intent(inout) :: points(n, p), cuts(room), bounds(p, 2, room), extent(p, 2, room)
   integer, intent(inout) :: order(n), links(LINK_COUNT, room)
   type(growth_record), intent(inout) :: growth
   integer :: i

   if (growth%decided == 0) then
      do i = 1, n
         order(i) = i - 1
      end do
   end if
   call grow_cells(points, order, cut_axes, bucket, longest_edge /= 0, spherical /= 0, &
                   sorted /= 0, links, cuts, bounds, extent, growth)
end subroutine

!> See fit_at_sites. With nw = 0 the weights are all 1.
subroutine fit_sites(form, n, p, points, cells, links, extent, sorted, neighbours, inflation, y, &
                     nw, w, rows, room, blocks, m, q, first, last, radius, values, own_share, &
                     length, operators, status, scratch, done)
   use basics
   use geometry
   use local_fits
   use moments
   use search
   use records
   implicit none
   type(form_record), intent(in) :: form
   integer, intent(in) :: n, p, cells, sorted, neighbours, rows, room, m, first, last, &
                          length, nw
   real(dp), target :: points(n, p), extent(p, 2, cells), y(n), w(nw), blocks(room, BLOCK_COLUMNS)
   integer, target :: links(LINK_COUNT, cells)
   real(dp), intent(in) :: inflation, q(m, form%d)
   real(dp), intent(inout) :: radius(m), values(0:form%d, m), own_share(m), &
                              operators(length, m), scratch(n)
   integer, intent(inout) :: status(m)
   integer, intent(out) :: done
   type(finder) :: f

   call make_finder(points, links, extent, sorted /= 0, f)
   call fit_at_sites(make_model(form), f, neighbours, inflation, sample(y, w, blocks, rows), q, &
                     first, last, radius, values, own_share, operators, status, scratch, done)
end subroutine

!> The variances of the values of m local fits.
subroutine site_variances(form, n, p, points, cells, links, extent, sorted, w, m, q, length, &
                          operators, variances)
   use basics
   use geometry
   use local_fits
   use search
   use records
   implicit none
   type(form_record), intent(in) :: form
   integer, intent(in) :: n, p, cells, sorted, m, length
   real(dp), target :: points(n, p), extent(p, 2, cells)
   integer, target :: links(LINK_COUNT, cells)
   real(dp), intent(in) :: w(n), q(m, form%d), operators(length, m)
   real(dp), intent(out) :: variances(m)
   type(model) :: local
   type(finder) :: f
   type(site) :: s
   integer :: i

   local = make_model(form)
   call make_finder(points, links, extent, sorted /= 0, f)
   do i = 1, m
      call recall_site(local, q(i, :), operators(:, i), s)
      variances(i) = site_variance(local, s, operators(:, i), f, w)
   end do
end subroutine

!> What points first..last add to the value and first `slopes` slopes of m local fits, for each
!> unit of weight times response.
subroutine site_shares(form, n, p, points, first, last, m, q, length, operators, slopes, shares)
   use basics
   use geometry
   use records
   implicit none
   type(form_record), intent(in) :: form
   integer, intent(in) :: n, p, first, last, m, length, slopes
   real(dp), intent(in) :: points(n, p), q(m, form%d), operators(length, m)
   real(dp), intent(out) :: shares(first:last, 0:slopes, m)
   real(dp) :: share(STRIP, 0:slopes)
   type(model) :: local
   type(site) :: s
   integer :: i, base, rows

   local = make_model(form)
   do i = 1, m
      call recall_site(local, q(i, :), operators(:, i), s)
      do base = first - 1, last - 1, STRIP
         rows = min(STRIP, last - base)
         call influence(local, s, operators(:, i), slopes, points, base, rows, share)
         shares(base + 1:base + rows, :, i) = share(:rows, :slopes)
      end do
   end do
end subroutine
