! What Python calls (see loessf.pyf) for the interpolated surface. `layout` describes it: see
! make_surface.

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
   real(dp), intent(inout) :: values(m), own_share(m)
   real(dp) :: b(STRIP, 0:layout(1)), share(STRIP, 0:layout(1)), points(STRIP, 3), total(STRIP), &
               own(STRIP)
   type(surface) :: s
   type(walk), allocatable :: w  ! too large for a thread's stack
   type(model) :: local
   type(site) :: at
   integer :: i, r, term, vertex, origin(STRIP)

   s = make_surface(layout, axis, low_son, corners, cuts, vertices)
   local = make_model(form)
   allocate (w)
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
      origin(:w%rows) = order(w%row(:w%rows)) + 1
      call scatter(w%rows, total, origin, values)
      if (length > 0) call scatter(w%rows, own, w%row, own_share)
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
   real(dp) :: b(STRIP, 0:layout(1))
   type(surface) :: s
   type(walk), allocatable :: w  ! too large for a thread's stack
   integer :: i, r, term, vertex

   s = make_surface(layout, axis, low_son, corners, cuts, vertices)
   allocate (w)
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
