! What Python calls (see loessf.pyf): plain arrays in, wrapped in the modules' types.
!
! form     describes the model; see make_model
! layout   describes the surface; see make_surface
! Rows first..last of an array of length m are one call's share of the work.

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

subroutine grow_tree(n, p, points, order, cut_axes, bucket, rule, spherical, room, links, cuts, &
                     bounds, extent, progress)
   use basics
   use splitting
   implicit none
   integer, intent(in) :: n, p, cut_axes, bucket, rule, spherical, room
   real(dp), intent(inout) :: points(n, p), cuts(room), bounds(p, 2, room), extent(p, 2, room)
   integer, intent(inout) :: order(n), links(4, room), progress(3)

   call grow_cells(points, order, cut_axes, bucket, rule, spherical /= 0, links, cuts, bounds, &
                   extent, progress(1), progress(2), progress(3))
end subroutine

!> Local fits at q(first:last, :). Stops early, at row `done`, so that Python can see Ctrl-C.
!> A negative radius is found and stored. The operators are kept if their length is positive.
!> With nw = 0 the weights are all 1; sorted data must have them written out.
subroutine fit_sites(form, n, p, points, cells, links, extent, sorted, neighbours, inflation, y, &
                     nw, w, rows, room, blocks, m, q, first, last, radius, values, own_share, &
                     length, operators, status, scratch, done)
   use basics
   use geometry
   use line_sums, only: BLOCK_COLUMNS
   use local_fits
   use moments
   use search
   implicit none
   integer, intent(in) :: form(*), n, p, cells, sorted, neighbours, rows, room, m, first, last, &
                          length, nw
   real(dp), target :: points(n, p), extent(p, 2, cells), y(n), w(nw), blocks(room, BLOCK_COLUMNS)
   integer, target :: links(4, cells)
   real(dp), intent(in) :: inflation, q(m, form(1))
   real(dp), intent(inout) :: radius(m), values(0:form(1), m), own_share(m), &
                              operators(length, m), scratch(n)
   integer, intent(inout) :: status(m)
   integer, intent(out) :: done
   type(model) :: local
   type(finder) :: f
   type(site) :: s
   integer(int64) :: work
   integer :: i

   local = make_model(form)
   call make_finder(points, links, extent, sorted /= 0, f)
   work = 0
   do i = first, last
      done = i
      if (i > first) then
         if (all(q(i, :) == q(i - 1, :))) then
            radius(i) = radius(i - 1)
            values(:, i) = values(:, i - 1)
            own_share(i) = own_share(i - 1)
            operators(:, i) = operators(:, i - 1)
            status(i) = status(i - 1)
            cycle
         end if
      end if
      call make_site(local, q(i, :), s)
      if (radius(i) < 0) radius(i) = inflation*neighbour_distance(local, s, neighbours, f, scratch)
      call set_radius(local, radius(i), s)
      call fit_site(local, s, f, sample(y, w, blocks, rows), scratch, values(:, i), own_share(i), &
                    operators(:, i), status(i), work)
      if (work > 500000000) exit
   end do
end subroutine

!> The variances of the values of m local fits.
subroutine site_variances(form, n, p, points, cells, links, extent, sorted, w, m, q, length, &
                          operators, variances)
   use basics
   use geometry
   use local_fits
   use search
   implicit none
   integer, intent(in) :: form(*), n, p, cells, sorted, m, length
   real(dp), target :: points(n, p), extent(p, 2, cells)
   integer, target :: links(4, cells)
   real(dp), intent(in) :: w(n), q(m, form(1)), operators(length, m)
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
   implicit none
   integer, intent(in) :: form(*), n, p, first, last, m, length, slopes
   real(dp), intent(in) :: points(n, p), q(m, form(1)), operators(length, m)
   real(dp), intent(out) :: shares(first:last, 0:slopes, m)
   real(dp) :: share(STRIP, 0:MAX_D)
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

subroutine find_leaves(layout, axis, low_son, corners, cuts, vertices, m, z, leaves)
   use basics
   use stencils
   implicit none
   integer, intent(in) :: layout(6), m
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: z(m, layout(1))
   integer, intent(out) :: leaves(m)
   type(surface) :: s
   integer :: i

   s = make_surface(layout, axis, low_son, corners, cuts, vertices)
   do i = 1, m
      leaves(i) = leaf_of(s, z(i, :), 0, 0)
   end do
end subroutine

!> The surface, or its derivative along an axis, at z(first:last, :). Row i goes to
!> values(order(i) + 1). With operators (length > 0), z holds data points, and own_share(i)
!> gets row i's leverage per unit of its weight.
subroutine blend(layout, axis, low_son, corners, cuts, vertices, vval, derivative, m, z, order, &
                 first, last, values, form, length, operators, own_share)
   use basics
   use geometry
   use stencils
   implicit none
   integer, intent(in) :: layout(6), derivative, m, order(m), first, last, form(*), length
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: vval(0:layout(1), *), z(m, layout(1)), operators(length, *)
   real(dp), intent(inout) :: values(0:*), own_share(m)
   real(dp) :: b(STRIP, 0:MAX_D), share(STRIP, 0:MAX_D), points(STRIP, 3), total(STRIP), own(STRIP)
   type(surface) :: s
   type(walk) :: w
   type(model) :: local
   type(site) :: at
   integer :: i, r, term, vertex

   s = make_surface(layout, axis, low_son, corners, cuts, vertices)
   local = make_model(form)
   call start_walk(first, last, w)
   do while (next_patch(s, z, w))
      total(:w%rows) = 0
      own(:w%rows) = 0
      if (length > 0 .and. local%spherical) then
         do i = 1, w%rows
            points(i, :) = embed(w%z(i, 1), w%z(i, 2))
         end do
      end if
      do term = 1, w%stencil%terms
         if (w%stencil%factor(term) == 0) cycle
         vertex = w%stencil%vertex(term)
         call term_weights(s, w, term, derivative, b)
         do r = 0, s%d
            total(:w%rows) = total(:w%rows) + b(:w%rows, r)*vval(r, vertex)
         end do
         if (length == 0) cycle
         call recall_site(local, s%vertices(vertex, :), operators(:, vertex), at)
         if (local%spherical) then
            call influence(local, at, operators(:, vertex), s%d, points, 0, w%rows, share)
         else
            call influence(local, at, operators(:, vertex), s%d, w%z, 0, w%rows, share)
         end if
         do r = 0, s%d
            own(:w%rows) = own(:w%rows) + b(:w%rows, r)*share(:w%rows, r)
         end do
      end do
      values(order(w%row(:w%rows))) = total(:w%rows)
      if (length > 0) own_share(w%row(:w%rows)) = own(:w%rows)
   end do
end subroutine

!> The blending weights at z, added to weights(:, :, column(vertex)). With no columns, it only
!> sets column(vertex) to 1 for each vertex that takes part.
subroutine blend_weights(layout, axis, low_son, corners, cuts, vertices, m, z, column, columns, &
                         weights)
   use basics
   use stencils
   implicit none
   integer, intent(in) :: layout(6), m, columns
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: z(m, layout(1))
   integer, intent(inout) :: column(*)
   real(dp), intent(inout) :: weights(m, 0:layout(1), columns)
   real(dp) :: b(STRIP, 0:MAX_D)
   type(surface) :: s
   type(walk) :: w
   integer :: i, r, term, vertex

   s = make_surface(layout, axis, low_son, corners, cuts, vertices)
   call start_walk(1, m, w)
   do while (next_patch(s, z, w))
      do term = 1, w%stencil%terms
         vertex = w%stencil%vertex(term)
         if (columns == 0) then
            column(vertex) = 1
            cycle
         end if
         call term_weights(s, w, term, 0, b)
         do r = 0, s%d
            do i = 1, w%rows
               weights(w%row(i), r, column(vertex)) = weights(w%row(i), r, column(vertex)) + b(i, r)
            end do
         end do
      end do
   end do
end subroutine
