!> A surface in one or two predictors as a polynomial on each patch (see stencils), so that a point
!> needs only a descent and Horner's rule, and the points can come in any order.
module patches
   use basics
   use bisection, only: rows_up_to
   use stencils
   implicit none
   private
   public :: cut_into_patches, fit_polynomials, evaluate, evaluate_rising

   !> Rows of links. A patch is its own son, with a cut that nothing exceeds. HEIGHT counts the
   !> levels below a cell.
   integer, parameter :: SON = 1, AXIS = 2, LEAF = 3, HEIGHT = 4
   integer, parameter, public :: LINK_ROWS = 4
   !> Rows of table: the cut, the cell's box, and a patch's 4**d coefficients in (z - lower)/width.
   !> A patch keeps the reciprocal of its width beside the box.
   integer, parameter :: CUT = 1, LOWER = 1, UPPER = 3, SCALE = 5, COEFFICIENTS = 8
   !> Points that go down the tree side by side, so that none waits for its own loads.
   integer, parameter :: GROUP = 8
   !> In a tree up to this size, trying every cut beats the descent, as it vectorises.
   integer, parameter :: LOW_TREE = 5, FEW_CELLS = 2**(LOW_TREE + 1) - 1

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

   !> The surface at the first n <= STRIP rows of z, which are in its box.
   pure subroutine evaluate(d, links, table, z, n, values)
      integer, intent(in) :: d, links(LINK_ROWS, *), n
      real(dp), intent(in) :: table(COEFFICIENTS + 4**d, *)
      real(dp), intent(inout) :: z(STRIP, d)  !< the rows after n are scratch
      real(dp), intent(out) :: values(n)
      integer(int64) :: cells(STRIP)
      integer :: i, few

      few = 0
      if (d == 2 .and. n >= 64) few = cells_if_few(links)
      if (d == 1 .and. n >= 64 .and. links(HEIGHT, 1) <= LOW_TREE) then
         call count_cuts(links, table, z, n, cells)
      else if (few > 0) then
         call try_cuts(links(:, :few), table, z, n, cells)
      else
         do i = n + 1, n + modulo(-n, GROUP)
            z(i, :) = z(n, :)
         end do
         do i = 1, n, GROUP
            if (d == 1) call descend_a_line(links, table, z(i, 1), cells(i))
            if (d == 2) call descend_a_plane(links, table, z(i, 1), cells(i))
         end do
      end if
      if (d == 1) call read_cubics(table, cells, z, n, values)
      if (d == 2) call read_bicubics(table, cells, z, n, values)
   end subroutine

   pure subroutine descend_a_line(links, table, z, cells)
      integer, intent(in) :: links(LINK_ROWS, *)
      real(dp), intent(in) :: table(COEFFICIENTS + 4, *), z(GROUP)
      integer(int64), intent(out) :: cells(GROUP)
      integer(int64) :: cell(GROUP)
      integer :: i, level

      cell = 1
      !GCC$ unroll 1
      do level = 1, links(HEIGHT, 1)
         !GCC$ unroll 8
         do i = 1, GROUP
            cell(i) = links(SON, cell(i)) + merge(1_int64, 0_int64, z(i) > table(CUT, cell(i)))
         end do
      end do
      cells = cell
   end subroutine

   pure subroutine descend_a_plane(links, table, z, cells)
      integer, intent(in) :: links(LINK_ROWS, *)
      real(dp), intent(in) :: table(COEFFICIENTS + 16, *), z(STRIP, *)
      integer(int64), intent(out) :: cells(GROUP)
      integer(int64) :: cell(GROUP)
      integer :: i, level

      cell = 1
      !GCC$ unroll 1
      do level = 1, links(HEIGHT, 1)
         !GCC$ unroll 8
         do i = 1, GROUP
            cell(i) = links(SON, cell(i)) &
                      + merge(1_int64, 0_int64, z(i, links(AXIS, cell(i))) > table(CUT, cell(i)))
         end do
      end do
      cells = cell
   end subroutine

   !> On a line, each cut below a point moves it on from one patch to the next.
   pure subroutine count_cuts(links, table, z, n, cells)
      integer, intent(in) :: links(LINK_ROWS, *), n
      real(dp), intent(in) :: table(COEFFICIENTS + 4, *), z(n)
      integer(int64), intent(out) :: cells(n)
      integer(int64) :: patch(0:2**LOW_TREE + 3), step(2**LOW_TREE + 3)
      real(dp) :: cuts(2**LOW_TREE + 3)
      integer :: stack(LOW_TREE), top, cell, found, i, k

      found = 0
      top = 0
      cell = 1
      do
         do while (links(SON, cell) /= cell)
            top = top + 1
            stack(top) = cell
            cell = links(SON, cell)
         end do
         patch(found) = cell
         if (top == 0) exit
         found = found + 1
         cuts(found) = table(CUT, stack(top))
         cell = links(SON, stack(top)) + 1
         top = top - 1
      end do
      step(:found) = patch(1:found) - patch(:found - 1)
      step(found + 1:found + 3) = 0
      cuts(found + 1:found + 3) = 0
      cells = patch(0)
      do k = 1, found, 4
         do i = 1, n
            cells(i) = cells(i) + iand(step(k), all_if(z(i) > cuts(k))) &
                       + iand(step(k + 1), all_if(z(i) > cuts(k + 1))) &
                       + iand(step(k + 2), all_if(z(i) > cuts(k + 2))) &
                       + iand(step(k + 3), all_if(z(i) > cuts(k + 3)))
         end do
      end do
   end subroutine

   !> How many the tree has; 0 if that is more than FEW_CELLS. Sons come after their father.
   pure integer function cells_if_few(links) result(last)
      integer, intent(in) :: links(LINK_ROWS, *)
      integer :: cell

      last = 1
      do cell = 1, FEW_CELLS
         if (links(SON, cell) /= cell) last = max(last, links(SON, cell) + 1)
         if (cell == last) return
      end do
      last = 0
   end function

   !> In a plane, each cell that is cut sends on the points that have come to it.
   pure subroutine try_cuts(links, table, z, n, cells)
      integer, contiguous, intent(in) :: links(:, :)
      integer, intent(in) :: n
      real(dp), intent(in) :: table(COEFFICIENTS + 16, *), z(STRIP, 2)
      integer(int64), intent(out) :: cells(n)
      integer(int64) :: cell, step
      real(dp) :: at
      integer :: along, i

      cells = 1
      do cell = 1, size(links, 2)
         step = links(SON, cell) - cell
         if (step == 0) cycle
         along = links(AXIS, cell)
         at = table(CUT, cell)
         do i = 1, n
            cells(i) = cells(i) + iand(step - all_if(z(i, along) > at), all_if(cells(i) == cell))
         end do
      end do
   end subroutine

   elemental integer(int64) function all_if(condition) result(bits)
      logical, intent(in) :: condition

      bits = merge(-1_int64, 0_int64, condition)
   end function

   pure subroutine read_cubics(table, cells, z, n, values)
      integer, intent(in) :: n
      integer(int64), intent(in) :: cells(n)
      real(dp), intent(in) :: table(COEFFICIENTS + 4, *), z(n)
      real(dp), intent(out) :: values(n)
      integer :: i

      !GCC$ novector
      do i = 1, n
         values(i) = cubic_at(table(:, cells(i)), z(i))
      end do
   end subroutine

   !> Along the second axis a point at a time, and then along the first for all at once.
   pure subroutine read_bicubics(table, cells, z, n, values)
      integer, intent(in) :: n
      integer(int64), intent(in) :: cells(n)
      real(dp), intent(in) :: table(COEFFICIENTS + 16, *), z(STRIP, 2)
      real(dp), intent(out) :: values(n)
      real(dp) :: u(STRIP), v, along(4, STRIP)
      integer :: i, k

      !GCC$ unroll 1
      do i = 1, n
         u(i) = (z(i, 1) - table(LOWER + 1, cells(i)))*table(SCALE + 1, cells(i))
         v = (z(i, 2) - table(LOWER + 2, cells(i)))*table(SCALE + 2, cells(i))
         !$omp simd
         do k = 1, 4
            associate (c => table(COEFFICIENTS + k::4, cells(i)))
               along(k, i) = c(1) + v*(c(2) + v*(c(3) + v*c(4)))
            end associate
         end do
      end do
      values = along(1, :n) + u(:n)*(along(2, :n) + u(:n)*(along(3, :n) + u(:n)*along(4, :n)))
   end subroutine

   pure real(dp) function cubic_at(patch, z) result(value)
      real(dp), intent(in) :: patch(COEFFICIENTS + 4), z
      real(dp) :: u

      u = (z - patch(LOWER + 1))*patch(SCALE + 1)
      associate (c => patch(COEFFICIENTS + 1:))
         value = c(1) + u*(c(2) + u*(c(3) + u*c(4)))
      end associate
   end function

   !> The same bits at rising points on a line, a patch at a time.
   pure subroutine evaluate_rising(links, table, n, z, values)
      integer, intent(in) :: links(LINK_ROWS, *), n
      real(dp), intent(in) :: table(COEFFICIENTS + 4, *), z(n)
      real(dp), intent(out) :: values(n)
      real(dp) :: patch(COEFFICIENTS + 4), limit
      integer :: first, last, cell, i

      last = 0
      do while (last < n)
         first = last + 1
         cell = 1
         limit = huge(limit)
         do while (links(SON, cell) /= cell)
            if (z(first) <= table(CUT, cell)) limit = table(CUT, cell)
            cell = links(SON, cell) + merge(1, 0, z(first) > table(CUT, cell))
         end do
         last = first + rows_up_to(z(first + 1:), limit)
         patch = table(:, cell)
         do i = first, last
            values(i) = cubic_at(patch, z(i))
         end do
      end do
   end subroutine

end module
