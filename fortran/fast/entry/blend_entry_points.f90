! What Python calls (see loessf.pyf) for the interpolated surface.

subroutine find_leaves(mesh, axis, low_son, corners, cuts, vertices, m, z, leaves)
   use basics
   use records
   use stencils
   implicit none
   type(mesh_record), intent(in) :: mesh
   integer, intent(in) :: m
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: z(m, mesh%d)
   integer, intent(out) :: leaves(m)
   type(surface) :: s
   integer :: i

   s = make_surface(mesh, axis, low_son, corners, cuts, vertices)
   do i = 1, m
      leaves(i) = leaf_of(s, z(i, :), 0, 0)
   end do
end subroutine

!> The surface, or its derivative along an axis, at z(first:last, :).
subroutine blend(mesh, axis, low_son, corners, cuts, vertices, vval, derivative, m, z, first, &
                 last, values)
   use basics
   use blending
   use records
   use stencils
   implicit none
   type(mesh_record), intent(in) :: mesh
   integer, intent(in) :: derivative, m, first, last
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: vval(0:mesh%d, *), z(m, mesh%d)
   real(dp), intent(inout) :: values(m)

   call blend_values(make_surface(mesh, axis, low_son, corners, cuts, vertices), vval, &
                     derivative, z, first, last, values)
end subroutine

!> The leverages of the data points z(first:last, :): their sum, least and greatest, and with
!> nkept = m each one. With nw = 0 the weights are all 1.
subroutine leverages(mesh, axis, low_son, corners, cuts, vertices, form, length, operators, m, &
                     z, nw, w, first, last, nkept, kept, summary)
   use basics
   use blending
   use evidence, only: summary_of
   use geometry
   use records
   use stencils
   implicit none
   type(form_record), intent(in) :: form
   type(mesh_record), intent(in) :: mesh
   integer, intent(in) :: length, m, nw, first, last, nkept
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: operators(length, mesh%vertices), z(m, mesh%d), w(nw)
   real(dp), intent(inout) :: kept(nkept)
   type(leverages_record), intent(out) :: summary
   real(dp) :: own(last - first + 1)

   call blend_leverages(make_surface(mesh, axis, low_son, corners, cuts, vertices), &
                        make_model(form), operators, z, first, last, own)
   call apply_prior(w, first - 1, size(own), own)
   summary = summary_of(own)
   if (nkept > 0) kept(first:last) = own
end subroutine

!> For d <= 2. `cells` is 0 if there is too little room.
subroutine make_patches(mesh, axis, low_son, corners, cuts, vertices, vval, room, links, table, &
                        cells)
   use basics
   use patches, only: LINK_ROWS, cut_into_patches, fit_polynomials
   use records
   use stencils
   implicit none
   type(mesh_record), intent(in) :: mesh
   integer, intent(in) :: room
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: vval(0:mesh%d, *)
   integer, intent(inout) :: links(LINK_ROWS, room)
   real(dp), intent(inout) :: table(8 + 4**mesh%d, room)
   integer, intent(out) :: cells
   type(surface) :: s

   s = make_surface(mesh, axis, low_son, corners, cuts, vertices)
   call cut_into_patches(s, links, table, cells)
   call fit_polynomials(s, vval, links(:, :cells), table(:, :cells))
end subroutine

!> The surface at rows first..last of z, whose entry (i, j) is z((i - 1)*row_step + view(j)%start),
!> for a row_step of 1 or 2. Also counts the values that are NaN, and finds the range of the others.
subroutine read_patches(d, links, table, view, z, row_step, first, last, values, outside, least, &
                        most)
   use basics
   use patch_values
   use ranking, only: count_within, find_range
   use records
   implicit none
   integer, intent(in) :: d, links(*), row_step, first, last
   real(dp), intent(in) :: table(*), z(0:*)
   type(axis_view_record), intent(in) :: view(d)
   real(dp), intent(inout) :: values(*)
   integer, intent(out) :: outside
   real(dp), intent(out) :: least, most
   real(dp) :: points(STRIP, 2), low, high, no_weights(0)
   logical :: inside(STRIP), whole
   integer(int64) :: start
   integer :: base, rows, j

   outside = 0
   least = huge(least)
   most = -huge(most)
   do base = first - 1, last - 1, STRIP
      rows = min(STRIP, last - base)
      whole = .true.
      do j = 1, d
         start = int(view(j)%start, int64) + int(base, int64)*row_step
         if (row_step == 1) then
            points(:rows, j) = z(start:start + rows - 1)
         else
            points(:rows, j) = z(start:start + 2*rows - 2:2)
         end if
         if (whole) whole = count_within(rows, points(1, j), view(j)%low, view(j)%high) == rows
      end do
      if (.not. whole) then
         inside = .true.
         do j = 1, d
            inside(:rows) = inside(:rows) .and. points(:rows, j) >= view(j)%low &
                            .and. points(:rows, j) <= view(j)%high
            where (.not. inside(:rows)) points(:rows, j) = view(j)%low
         end do
      end if
      do j = 1, d
         if (view(j)%divisor /= 1) points(:rows, j) = points(:rows, j)/view(j)%divisor
      end do
      associate (found => values(base + 1:base + rows))
         call evaluate(d, links, table, points, rows, found)
         if (whole) then
            call find_range(found, no_weights, low, high)
         else
            call find_range(found, merge(1.0_dp, 0.0_dp, inside(:rows)), low, high)
            where (.not. inside(:rows)) found = NOT_A_NUMBER
            outside = outside + count(.not. inside(:rows))
         end if
      end associate
      least = min(least, low)
      most = max(most, high)
   end do
end subroutine

!> Sets the mark of each vertex that the surface at z depends on.
subroutine mark_vertices(mesh, axis, low_son, corners, cuts, vertices, m, z, marks)
   use basics
   use records
   use stencils
   implicit none
   type(mesh_record), intent(in) :: mesh
   integer, intent(in) :: m
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: z(m, mesh%d)
   integer, intent(inout) :: marks(*)
   type(surface) :: s
   type(walk), allocatable :: w  ! too large for a thread's stack
   integer :: term

   s = make_surface(mesh, axis, low_son, corners, cuts, vertices)
   allocate (w)
   call start_walk(1, m, w)
   do while (next_patch(s, z, w))
      do term = 1, w%stencil%terms
         marks(w%stencil%vertex(term)) = 1
      end do
   end do
end subroutine

!> The blending weights at z, added to weights(:, :, column(vertex)).
subroutine blend_weights(mesh, axis, low_son, corners, cuts, vertices, derivative, m, z, column, &
                         weights)
   use basics
   use blending
   use records
   use stencils
   implicit none
   type(mesh_record), intent(in) :: mesh
   integer, intent(in) :: derivative, m, column(*)
   integer, target :: axis(*), low_son(*), corners(*)
   real(dp), target :: cuts(*), vertices(*)
   real(dp), intent(in) :: z(m, mesh%d)
   real(dp), intent(inout) :: weights(*)

   call add_blend_weights(make_surface(mesh, axis, low_son, corners, cuts, vertices), derivative, &
                          z, column, weights)
end subroutine
