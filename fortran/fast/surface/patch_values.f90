!> Reading patches at points: finding each one's patch, and Horner's rule.
module patch_values
   use basics
   use bisection, only: rows_up_to
   use patches
   use ranking, only: count_within, below
   implicit none
   private
   public :: evaluate, evaluate_rising, runs_of

   !> Points that go down the tree side by side, so that none waits for its own loads.
   integer, parameter :: GROUP = 8
   !> In a tree up to this size, trying every cut beats the descent, as it vectorises.
   integer, parameter :: LOW_TREE = 5, FEW_CELLS = 2**(LOW_TREE + 1) - 1

contains

   !> The surface at the first n <= STRIP rows of z, which are in its box.
   pure subroutine evaluate(d, links, table, z, n, values)
      integer, intent(in) :: d, links(LINK_ROWS, *), n
      real(dp), intent(in) :: table(COEFFICIENTS + 4**d, *)
      real(dp), intent(inout) :: z(STRIP, d)  !< the rows after n are scratch
      real(dp), intent(out) :: values(n)
      integer(int64) :: cells(STRIP)
      real(dp) :: start, limit
      integer :: i, few

      if (d == 1 .and. n >= 64) then
         ! Sorted points mostly lie in one patch.
         call find_patch(links, table, z(1, 1), i, start, limit)
         if (z(n, 1) > start .and. z(n, 1) <= limit) then
            if (count_within(n, z, -below(-start), limit) == n) then
               call read_one_cubic(table(:, i), n, z, values)
               return
            end if
         end if
      end if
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

   !> The patch of z on a line, which holds the points above `start` and up to `limit`.
   pure subroutine find_patch(links, table, z, cell, start, limit)
      integer, intent(in) :: links(LINK_ROWS, *)
      real(dp), intent(in) :: table(COEFFICIENTS + 4, *), z
      integer, intent(out) :: cell
      real(dp), intent(out) :: start, limit

      cell = 1
      start = -huge(z)
      limit = huge(z)
      do while (links(SON, cell) /= cell)
         if (z > table(CUT, cell)) start = table(CUT, cell)
         if (z <= table(CUT, cell)) limit = table(CUT, cell)
         cell = links(SON, cell) + merge(1, 0, z > table(CUT, cell))
      end do
   end subroutine

   pure subroutine read_one_cubic(patch, n, z, values)
      integer, value :: n
      real(dp), intent(in) :: patch(COEFFICIENTS + 4), z(n)
      real(dp), intent(out) :: values(n)
      integer :: i, first, lane

      if (n < LANES) then
         do i = 1, n
            values(i) = cubic_at(patch, z(i))
         end do
         return
      end if
      !GCC$ unroll 1
      do i = 0, n - 1, LANES
         first = min(i, n - LANES)  ! the last vector overlaps the one before
         !$omp simd
         do lane = 1, LANES
            values(first + lane) = cubic_at(patch, z(first + lane))
         end do
      end do
   end subroutine

   !> For rising points on a line: each patch that has some, and the last of them.
   pure function runs_of(links, table, z) result(runs)
      integer, intent(in) :: links(LINK_ROWS, *)
      real(dp), intent(in) :: table(COEFFICIENTS + 4, *)
      real(dp), contiguous, intent(in) :: z(:)
      integer, allocatable :: runs(:, :)
      real(dp) :: start, limit
      integer, parameter :: SHORT_RUN = 17
      integer :: found(2, size(z)), last, reach, m

      last = 0
      m = 0
      do while (last < size(z))
         m = m + 1
         call find_patch(links, table, z(last + 1), found(1, m), start, limit)
         ! Where the runs are many, they are short.
         reach = min(last + SHORT_RUN, size(z))
         if (z(reach) <= limit) reach = size(z)
         last = last + 1 + rows_up_to(z(last + 2:reach), limit)
         found(2, m) = last
      end do
      runs = found(:, :m)
   end function

   !> The bits of `evaluate`, at the points of some runs.
   pure subroutine evaluate_rising(runs, table, z, values)
      integer, contiguous, intent(in) :: runs(:, :)
      real(dp), intent(in) :: table(COEFFICIENTS + 4, *), z(*)
      real(dp), intent(inout) :: values(*)
      integer :: k, done

      done = 0
      do k = 1, size(runs, 2)
         call read_one_cubic(table(:, runs(1, k)), runs(2, k) - done, z(done + 1), values(done + 1))
         done = runs(2, k)
      end do
   end subroutine

end module
