!> Local fits at rising sites on a line, in constant time each.
!>
!> The rows with weight are cut into cells, each a fraction of a radius wide and without a wide gap.
!> The window's two ends and the site only move right, and each keeps the power sums of its cell so
!> far. A window is then a few whole cells and parts of three.
module sliding
   use basics
   use bisection
   use line_sums, only: window, sums, add_rows
   use pieces
   implicit none
   private
   public :: pays_to_slide, start_sliding, next_radius, fit_window, nearest_weighted

   integer, parameter :: POWERS = TOP + 2 + Y_TOP
   !> With fewer neighbours, summing their rows is quicker.
   integer, parameter, public :: FEWEST_TO_SUM = 200

   !> Just after row `row`, which is in the cell or the last before it.
   type :: cursor
      integer :: cell = 1, row = 0
      real(dp) :: sums(POWERS) = 0
   end type

   type, public :: slider
      integer :: neighbours, low = 0  !< the first of the last site's neighbours, among all rows
      logical :: summed  !< whether the cells have their sums
      real(dp), allocatable :: x(:), y(:), w(:)  !< the rows with weight
      integer, allocatable :: last(:)  !< each cell's last row; last(0) is 0
      real(dp), allocatable :: centre(:), half(:), totals(:, :)
      type(cursor) :: left, middle, right
      type(window_pieces) :: pieces
   end type

contains

   !> Whether these sites rise, and are dense enough among the sorted x.
   pure logical function pays_to_slide(x, neighbours, sites)
      real(dp), contiguous, intent(in) :: x(:), sites(:)
      integer, intent(in) :: neighbours
      integer :: m

      m = size(sites)
      pays_to_slide = m >= 16 .and. all(sites(2:) >= sites(:m - 1))
      if (.not. pays_to_slide) return
      pays_to_slide = m*(4 + sqrt(real(neighbours, dp))/8) >= &
                      real(rows_up_to(x, sites(m)) - rows_up_to(x, sites(1)), dp) + neighbours
   end function

   !> For sites from `from` to `to`. w may be empty.
   subroutine start_sliding(x, y, w, neighbours, from, to, s)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:)
      integer, intent(in) :: neighbours
      real(dp), intent(in) :: from, to
      type(slider), intent(out) :: s
      integer :: first, last

      s%neighbours = neighbours
      s%low = nearest_window(x, neighbours, from)
      first = s%low
      last = nearest_window(x, neighbours, to) + neighbours - 1
      ! A window without weight reaches for the nearest rows that have some.
      if (size(w) > 0) then
         first = max(1, findloc(w(:first) > 0, .true., 1, back=.true.))
         last = last - 1 + findloc([w(last:size(w) - 1) > 0, .true.], .true., 1)
      end if
      first = 1 + rows_up_to(x, nearest(x(first), -1.0_dp))
      last = rows_up_to(x, x(last))
      if (any(w(first:min(last, size(w))) == 0)) then
         s%x = pack(x(first:last), w(first:last) > 0)
         s%y = pack(y(first:last), w(first:last) > 0)
         s%w = pack(w(first:last), w(first:last) > 0)
      else
         s%x = x(first:last)
         s%y = y(first:last)
         allocate (s%w(merge(last - first + 1, 0, size(w) > 0)))
         if (size(w) > 0) s%w = w(first:last)
      end if
      s%summed = neighbours >= FEWEST_TO_SUM
      call cut_into_cells(x, s)
   end subroutine

   subroutine cut_into_cells(x, s)
      real(dp), contiguous, intent(in) :: x(:)
      type(slider), intent(inout) :: s
      integer, allocatable :: ends(:)
      integer :: cells, first, last, low, c
      real(dp) :: gap

      allocate (ends(0:size(s%x)))
      ends(0) = 0
      cells = 0
      do while (ends(cells) < size(s%x))
         first = ends(cells) + 1
         last = size(s%x)
         if (s%summed) then
            low = nearest_window(x, s%neighbours, s%x(first))
            last = rows_up_to(s%x, s%x(first) + 0.6_dp*max(s%x(first) - x(low), &
                                                           x(low + s%neighbours - 1) - s%x(first)))
            do while (last > first)
               gap = widest_gap(last - first + 1, s%x(first:last))
               if (8*gap <= s%x(last) - s%x(first)) exit
               last = first - 1 + findloc(s%x(first + 1:last) - s%x(first:last - 1), gap, 1)
            end do
            last = last_before_a_fall(s%y, first, last)
         end if
         cells = cells + 1
         ends(cells) = last
      end do
      allocate (s%last(0:cells), source=ends(:cells))
      s%centre = s%x(ends(:cells - 1) + 1)/2 + s%x(ends(1:cells))/2
      s%half = s%x(ends(1:cells))/2 - s%x(ends(:cells - 1) + 1)/2
      allocate (s%totals(POWERS, cells), source=0.0_dp)
      if (.not. s%summed) return
      do c = 1, cells
         call add_powers(s, c, ends(c - 1) + 1, ends(c), s%totals(:, c))
      end do
   end subroutine

   !> Where a cell must end at the latest. A y that dwarfs those after it would leave its rounding
   !> in their sums once the window has passed it, unless it is the last of its cell.
   pure integer function last_before_a_fall(y, first, last) result(cut)
      real(dp), contiguous, intent(in) :: y(:)
      integer, intent(in) :: first, last
      real(dp), parameter :: FALL = 1e4_dp
      real(dp) :: limit
      integer :: row

      cut = last
      limit = FALL*largest_size(y(last:min(size(y), last + 8 + (last - first)/4)))
      if (largest_size(y(first:last)) <= limit) return
      do row = last - 1, first, -1
         if (abs(y(row)) <= limit) cycle
         ! A steady fall is left alone, or there would be too many cells.
         if (abs(y(row)) > FALL*abs(y(row + 1))) cut = row
         if (cut == row) limit = FALL*abs(y(row))
      end do
   end function

   pure real(dp) function widest_gap(n, x) result(gap)
      integer, intent(in) :: n
      real(dp), intent(in) :: x(n)
      integer :: i

      gap = 0
      !$omp simd reduction(max: gap)
      do i = 2, n
         gap = max(gap, x(i) - x(i - 1))
      end do
   end function

   !> Always row by row, so that a part taken from a cell's total cancels as it should.
   pure subroutine add_powers(s, cell, first, last, total)
      type(slider), intent(in) :: s
      integer, intent(in) :: cell, first, last
      real(dp), intent(inout) :: total(POWERS)
      real(dp) :: v, scale, fourth, low(4), weight
      integer :: row

      scale = 0
      if (s%half(cell) > tiny(v)) scale = 1/s%half(cell)
      do row = first, last
         v = (s%x(row) - s%centre(cell))*scale
         weight = 1
         if (size(s%w) > 0) weight = s%w(row)
         low = weight*[1.0_dp, v, v*v, v*v*v]
         fourth = (v*v)**2
         total(1:4) = total(1:4) + low
         total(15:18) = total(15:18) + low*s%y(row)
         low = low*fourth
         total(5:8) = total(5:8) + low
         total(19:22) = total(19:22) + low*s%y(row)
         low = low*fourth
         total(9:12) = total(9:12) + low
         total(23:26) = total(23:26) + low*s%y(row)
         total(13:14) = total(13:14) + low(:2)*fourth
      end do
   end subroutine

   !> The distance to the site's farthest neighbour among all the rows x.
   real(dp) function next_radius(s, x, at) result(radius)
      type(slider), intent(inout) :: s
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), intent(in) :: at

      do while (s%low + s%neighbours <= size(x))
         if (at - x(s%low) <= x(s%low + s%neighbours) - at) exit
         s%low = s%low + 1
      end do
      radius = max(at - x(s%low), x(s%low + s%neighbours - 1) - at)
   end function

   !> The x of the nearest row with weight.
   pure real(dp) function nearest_weighted(s, at)
      type(slider), intent(in) :: s
      real(dp), intent(in) :: at

      nearest_weighted = s%x(nearest_window(s%x, 1, at))
   end function

   !> Returns the degree reached (see solve_pieces), or -2 if the window has no weight. `rows`
   !> counts those that have, and `flat` says that they have one x. Windows that are `in_turn` must
   !> not move left.
   integer function fit_window(s, win, degree, in_turn, fit, rows, flat) result(reached)
      type(slider), intent(inout) :: s
      type(window), intent(in) :: win
      integer, intent(in) :: degree
      logical, intent(in) :: in_turn
      type(line_fit), intent(out) :: fit
      integer, intent(out) :: rows
      logical, intent(out) :: flat
      integer :: first, last, cell

      if (in_turn) then
         call advance(s, s%left, win%at, -win%reach, .true.)
         call advance(s, s%middle, win%at, 0.0_dp, .true.)
         call advance(s, s%right, win%at, win%reach, .false.)
         first = s%left%row + 1
         last = s%right%row
         cell = s%left%cell
      else
         first = max(1, rows_up_to(s%x, win%at - win%radius))
         last = min(size(s%x), rows_up_to(s%x, win%at + win%radius) + 1)
         do while (first <= last .and. s%x(min(first, last)) - win%at <= -win%reach)
            first = first + 1
         end do
         do while (last >= first .and. s%x(max(first, last)) - win%at >= win%reach)
            last = last - 1
         end do
         cell = cell_of(s, first)
      end if
      rows = last - first + 1
      reached = -2
      flat = .false.
      if (rows <= 0) return
      flat = s%x(first) == s%x(last)

      if (in_turn .and. s%summed .and. s%right%cell - cell < MOST_PIECES - 2) then
         s%pieces%count = 0
         call add_parts(s, s%left, s%middle, -1.0_dp, win)
         call add_parts(s, s%middle, s%right, 1.0_dp, win)
         call pad(s%pieces, .true.)
         call weigh_pieces(s%pieces)
         reached = solve_pieces(s%pieces, merge(0, degree, flat), fit)
         if (reached == merge(0, degree, flat)) return
      end if
      call sum_rows(s, cell, first, last, win)
      reached = solve_pieces(s%pieces, merge(0, degree, flat), fit)
   end function

   pure integer function cell_of(s, row) result(low)
      type(slider), intent(in) :: s
      integer, intent(in) :: row
      integer :: high

      low = 1
      high = size(s%centre)
      do while (low < high)
         if (s%last((low + high)/2) < row) then
            low = (low + high)/2 + 1
         else
            high = (low + high)/2
         end if
      end do
   end function

   !> Moves a cursor past the rows up to this offset from the site.
   pure subroutine advance(s, c, at, offset, inclusive)
      type(slider), intent(in) :: s
      type(cursor), intent(inout) :: c
      real(dp), intent(in) :: at, offset
      logical, intent(in) :: inclusive
      integer :: row

      row = c%row
      do while (row < size(s%x))
         if (s%x(row + 1) - at > offset .or. (s%x(row + 1) - at == offset &
                                              .and. .not. inclusive)) exit
         row = row + 1
      end do
      do while (row > s%last(c%cell))
         c%row = s%last(c%cell)
         c%cell = c%cell + 1
         c%sums = 0
      end do
      if (s%summed .and. row > c%row) call add_powers(s, c%cell, c%row + 1, row, c%sums)
      c%row = row
   end subroutine

   !> The rows between two cursors, as a piece for each cell.
   pure subroutine add_parts(s, from, to, side, win)
      type(slider), intent(inout) :: s
      type(cursor), intent(in) :: from, to
      real(dp), intent(in) :: side
      type(window), intent(in) :: win
      real(dp) :: part(POWERS), scale
      integer :: cell, at

      scale = 1/win%radius
      do cell = from%cell, to%cell
         if (min(to%row, s%last(cell)) <= max(from%row, s%last(cell - 1))) cycle
         part = s%totals(:, cell)
         if (cell == to%cell) part = to%sums
         at = s%pieces%count + 1
         s%pieces%count = at
         s%pieces%mass(at) = part(1)
         if (cell == from%cell) part = part - from%sums
         s%pieces%sums(at, :) = part
         s%pieces%centre(at) = (s%centre(cell) - win%at)*scale
         s%pieces%half(at) = s%half(cell)*scale
         s%pieces%side(at) = side
      end do
   end subroutine

   !> The pieces' moments straight from rows first..last, which begin in this cell or the next.
   pure subroutine sum_rows(s, cell, first, last, win)
      type(slider), intent(inout) :: s
      integer, intent(in) :: cell, first, last
      type(window), intent(in) :: win
      type(sums) :: total
      real(dp) :: shift, half, scale
      integer :: c, low, high, at

      at = 0
      high = first - 1
      do c = cell, size(s%centre)
         low = high + 1
         high = merge(last, min(last, s%last(c)), at == MOST_PIECES - 1)
         if (high < low) cycle
         half = s%x(high)/2 - s%x(low)/2
         shift = (s%x(low) - win%at) + half
         total = sums()
         call add_rows(s%x, s%y, s%w, low, high, win, shift, total)
         scale = 0
         if (half > 1e-70_dp) scale = 1/half
         at = at + 1
         s%pieces%centre(at) = shift/win%radius
         s%pieces%half(at) = merge(half/win%radius, 0.0_dp, scale > 0)
         s%pieces%mass(at) = total%u(0)
         s%pieces%moments(at, 0:4) = total%u*[1.0_dp, scale, scale**2, scale**3, scale**4]
         s%pieces%moments(at, 5:7) = total%yu*[1.0_dp, scale, scale**2]
         if (high == last) exit
      end do
      s%pieces%count = at
      call pad(s%pieces, .false.)
   end subroutine

   pure subroutine pad(p, with_sums)
      type(window_pieces), intent(inout) :: p
      logical, intent(in) :: with_sums
      integer :: at

      do at = p%count + 1, (p%count + LANES - 1)/LANES*LANES
         p%centre(at) = 0
         p%half(at) = 0
         p%side(at) = 0
         p%mass(at) = 0
         if (with_sums) then
            p%sums(at, :) = 0
         else
            p%moments(at, :) = 0
         end if
      end do
   end subroutine

end module
