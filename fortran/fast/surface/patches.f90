!> A surface in one or two predictors as a polynomial on each patch (see stencils), so that a point
!> needs only a descent and Horner's rule, and the points can come in any order.
module patches
   use basics
   use stencils
   implicit none
   private
   public :: cut_into_patches, fit_polynomials

   !> Rows of links. A patch is its own son, with a cut that nothing exceeds. HEIGHT counts the
   !> levels below a cell.
   integer, parameter, public :: SON = 1, AXIS = 2, LEAF = 3, HEIGHT = 4
   integer, parameter, public :: LINK_ROWS = 4
   !> Rows of table: the cut, the cell's box, and a patch's 4**d coefficients in (z - lower)/width.
   !> A patch keeps the reciprocal of its width beside the box.
   integer, parameter, public :: CUT = 1, LOWER = 1, UPPER = 3, SCALE = 5, COEFFICIENTS = 8

contains

   !> The surface's tree, with its leaves cut further into patches. If that needs more cells than
   !> there is room for, `cells` is 0.
   subroutine cut_into_patches(s, links, table, cells)
      type(surface), intent(in) :: s
      integer, contiguous, intent(out) :: links(:, :)
      real(dp), contiguous, intent(out) :: table(:, :)
      integer, intent(out) :: cells
      type(stencil), allocatable :: t
      real(dp) :: low(MAX_D), high(MAX_D)
      integer :: cell, j

      allocate (t)
      cells = size(s%axis)
      do cell = 1, cells
         links(:, cell) = [s%low_son(cell), s%axis(cell), cell, 0]
         table(LOWER + 1:LOWER + s%d, cell) = s%vertices(s%corners(1, cell), :)
         table(UPPER + 1:UPPER + s%d, cell) = s%vertices(s%corners(2**s%d, cell), :)
         if (s%axis(cell) > 0) table(CUT, cell) = last_low_value(s, s%axis(cell), s%cuts(cell))
      end do
      cell = 0
      do while (cell < cells)
         cell = cell + 1
         if (links(AXIS, cell) > 0) cycle
         links(SON:AXIS, cell) = [cell, 1]
         table(CUT, cell) = huge(1.0_dp)
         if (s%d == 1) cycle
         call stencil_of(s, links(LEAF, cell), table(:, cell), t, low, high)
         do j = 1, s%d
            if (low(j) > table(LOWER + j, cell)) then
               call divide(j, low(j))
            else if (high(j) < table(UPPER + j, cell)) then
               call divide(j, high(j))
            end if
            if (cells == 0) return
            if (links(SON, cell) /= cell) exit
         end do
      end do
      do cell = cells, 1, -1
         j = links(SON, cell)
         if (j /= cell) links(HEIGHT, cell) = 1 + max(links(HEIGHT, j), links(HEIGHT, j + 1))
      end do

   contains

      subroutine divide(along, at)
         integer, intent(in) :: along
         real(dp), intent(in) :: at
         integer :: half

         if (cells + 2 > size(links, 2)) then
            cells = 0
            return
         end if
         do half = 1, 2
            links(:, cells + half) = [0, 0, links(LEAF, cell), 0]
            table(:UPPER + 2, cells + half) = table(:UPPER + 2, cell)
         end do
         table(UPPER + along, cells + 1) = at
         table(LOWER + along, cells + 2) = at
         links(SON:AXIS, cell) = [cells + 1, along]
         table(CUT, cell) = last_low_value(s, along, at)
         cells = cells + 2
      end subroutine

   end subroutine

   !> The greatest z that goes to the low side of a cut, as leaf_of has it.
   pure real(dp) function last_low_value(s, along, at) result(value)
      type(surface), intent(in) :: s
      integer, intent(in) :: along
      real(dp), intent(in) :: at

      value = at
      if (s%cut_goes_high .and. at < s%vertices(2**s%d, along)) value = nearest(at, -1.0_dp)
   end function

   !> The stencil just inside a cell's upper corner, and the box over which it holds.
   subroutine stencil_of(s, in_leaf, cell, t, low, high)
      type(surface), intent(in) :: s
      integer, intent(in) :: in_leaf
      real(dp), intent(in) :: cell(*)
      type(stencil), intent(inout) :: t
      real(dp), intent(out) :: low(MAX_D), high(MAX_D)
      real(dp) :: z(2)

      z(:s%d) = cell(UPPER + 1:UPPER + s%d)
      if (s%cut_goes_high) z(:s%d) = cell(LOWER + 1:LOWER + s%d)
      call patch_stencil(s, in_leaf, z(:s%d), t, low, high)
   end subroutine

   !> Sets the coefficients of each patch from the values and slopes at the vertices.
   subroutine fit_polynomials(s, vval, links, table)
      type(surface), intent(in) :: s
      real(dp), intent(in) :: vval(0:s%d, *)
      integer, contiguous, intent(in) :: links(:, :)
      real(dp), contiguous, intent(inout) :: table(:, :)
      type(stencil), allocatable :: t
      real(dp) :: low(MAX_D), high(MAX_D), width(2), value(4, 2), slope(4, 2), total(4, 4), along(4)
      integer :: cell, term, j

      if (s%d > 1 .or. s%linear) allocate (t)
      do cell = 1, size(links, 2)
         if (links(SON, cell) /= cell) cycle
         do j = 1, s%d
            width(j) = table(UPPER + j, cell) - table(LOWER + j, cell)
            table(SCALE + j, cell) = 0
            if (width(j) > tiny(width)) table(SCALE + j, cell) = 1/width(j)
         end do
         if (.not. allocated(t)) then
            table(COEFFICIENTS + 1:COEFFICIENTS + 4, cell) = &
               hermite_cubic(vval(:, s%corners(1, cell)), vval(:, s%corners(2, cell)), width(1))
            cycle
         end if
         call stencil_of(s, links(LEAF, cell), table(:, cell), t, low, high)
         total = 0
         do term = 1, t%terms
            if (t%factor(term) == 0) cycle
            do j = 1, s%d
               call axis_polynomials(s, t, term, j, table(LOWER + j, cell), width(j), value(:, j), &
                                     slope(:, j))
            end do
            associate (v => vval(:, t%vertex(term)), factor => t%factor(term))
               along = factor*(v(1)*value(:, 1) + v(2)*slope(:, 1))
               if (s%d == 1) then
                  total(:, 1) = total(:, 1) + along
                  cycle
               end if
               do j = 1, 4
                  total(:, j) = total(:, j) + along*value(j, 2) &
                     + factor*v(3)*slope(j, 2)*value(:, 1)
               end do
            end associate
         end do
         do j = 1, 4**(s%d - 1)
            table(COEFFICIENTS + 4*j - 3:COEFFICIENTS + 4*j, cell) = total(:, j)
         end do
      end do
   end subroutine

   !> What the two terms of a leaf on a line add up to, from the value and slope at each end.
   pure function hermite_cubic(left, right, width) result(c)
      real(dp), intent(in) :: left(2), right(2), width
      real(dp) :: c(4)

      associate (rise => right(1) - left(1), first => width*left(2), last => width*right(2))
         c = [left(1), first, 3*rise - 2*first - last, first + last - 2*rise]
      end associate
   end function

end module
