!> Finding a site's neighbourhood among the points.
module search
   use basics
   use geometry
   use bisection
   use ranking
   use records
   implicit none
   private
   public :: neighbour_distance, wider_radius, radius_beyond, rows_in_reach, make_finder

   !> The points with a k-d tree over them, and room to search it.
   type, public :: finder
      real(dp), pointer, contiguous :: points(:, :), extent(:, :, :)
      integer, pointer, contiguous :: links(:, :)
      logical :: sorted  !< one predictor, in rising order; the tree is then not used
      integer :: count = 0  !< ranges found by the last search
      integer, allocatable :: first(:), last(:), stack(:)
      real(dp), allocatable :: nearest(:), farthest(:)  !< squared distances of each range
   end type

contains

   subroutine make_finder(points, links, extent, sorted, f)
      real(dp), contiguous, target :: points(:, :), extent(:, :, :)
      integer, contiguous, target :: links(:, :)
      logical, intent(in) :: sorted
      type(finder), intent(out) :: f
      integer :: cells

      f%points => points
      f%links => links
      f%extent => extent
      f%sorted = sorted
      cells = size(links, 2)
      allocate (f%first(cells), f%last(cells), f%stack(cells), f%nearest(cells), f%farthest(cells))
   end subroutine

   !> The squared distances from the site to the nearest and the farthest corner of a cell's box.
   pure subroutine bound_cell(m, s, f, cell, nearest, farthest)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      integer, intent(in) :: cell
      real(dp), intent(out) :: nearest, farthest
      real(dp) :: ahead, behind
      integer :: j

      nearest = 0
      farthest = 0
      do j = 1, m%distance_axes
         ahead = f%extent(j, 1, cell) - s%origin(j)
         behind = s%origin(j) - f%extent(j, 2, cell)
         nearest = nearest + max(ahead, behind, 0.0_dp)**2
         farthest = farthest + min(ahead, behind)**2
      end do
   end subroutine

   !> Lists, in rising order of rows, the leaves that come within this squared distance.
   subroutine list_leaves(m, s, limit, f)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(in) :: limit
      type(finder), intent(inout) :: f
      real(dp) :: nearest, farthest
      integer :: cell, top

      f%count = 0
      top = 1
      f%stack(1) = 1
      do while (top > 0)
         cell = f%stack(top)
         top = top - 1
         if (f%links(LINK_LAST_ROW, cell) < f%links(LINK_FIRST_ROW, cell)) cycle
         call bound_cell(m, s, f, cell, nearest, farthest)
         if (nearest > limit*(1 + 1e-14_dp)) cycle
         if (f%links(LINK_LOW_SON, cell) > 0) then
            f%stack(top + 1:top + 2) = f%links(LINK_LOW_SON, cell) + [1, 0]
            top = top + 2
         else
            f%count = f%count + 1
            f%first(f%count) = f%links(LINK_FIRST_ROW, cell)
            f%last(f%count) = f%links(LINK_LAST_ROW, cell)
            f%nearest(f%count) = nearest
            f%farthest(f%count) = farthest
         end if
      end do
   end subroutine

   !> Leaves in f the ranges of rows that hold every point within the site's radius.
   subroutine rows_in_reach(m, s, f)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(inout) :: f
      integer :: i, leaves

      if (f%sorted) then
         f%count = 1
         f%first(1) = max(1, rows_up_to(f%points(:, 1), s%origin(1) - s%radius))
         f%last(1) = rows_up_to(f%points(:, 1), s%origin(1) + s%radius)
         return
      end if
      call list_leaves(m, s, chord(m, s%radius)**2, f)
      leaves = f%count
      f%count = min(leaves, 1)
      do i = 2, leaves
         if (f%first(i) > f%last(f%count) + 1) then
            f%count = f%count + 1
            f%first(f%count) = f%first(i)
         end if
         f%last(f%count) = f%last(i)
      end do
   end subroutine

   pure subroutine squared_distances(m, s, points, first, rows, squares)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), contiguous, intent(in) :: points(:, :)
      integer, intent(in) :: first, rows
      real(dp), intent(out) :: squares(rows)
      integer :: low, high, j

      do low = 1, rows, STRIP
         high = min(low + STRIP - 1, rows)
         squares(low:high) = (points(first + low - 1:first + high - 1, 1) - s%origin(1))**2
         do j = 2, m%distance_axes
            squares(low:high) = squares(low:high) &
                                + (points(first + low - 1:first + high - 1, j) - s%origin(j))**2
         end do
      end do
   end subroutine

   !> The distance from the site to its rank-th nearest point. The boxes of the leaves bracket it,
   !> and only the leaves that straddle the bracket are looked into.
   real(dp) function neighbour_distance(m, s, rank, f, scratch) result(distance)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      integer, intent(in) :: rank
      type(finder), intent(inout) :: f
      real(dp), contiguous, intent(out) :: scratch(:)  !< one for each point
      real(dp) :: low, high, unused, limit
      integer :: i, rows, inside, seen, straddling

      if (f%sorted) then
         i = nearest_window(f%points(:, 1), rank, s%origin(1))
         distance = max(s%origin(1) - f%points(i, 1), f%points(i + rank - 1, 1) - s%origin(1))
         return
      end if
      limit = enclosing_distance(m, s, rank, f)
      call list_leaves(m, s, limit, f)
      call bracket_count(f, f%farthest, rank, limit, unused, high)
      call bracket_count(f, f%nearest, rank, high, low, unused)
      inside = 0
      seen = 0
      straddling = 0
      do i = 1, f%count
         rows = f%last(i) - f%first(i) + 1
         if (f%farthest(i) < low) then
            inside = inside + rows
         else if (f%nearest(i) <= high*(1 + 1e-14_dp)) then
            straddling = straddling + 1
            f%first(straddling) = f%first(i)
            f%last(straddling) = f%last(i)
            seen = seen + rows
         end if
      end do
      f%count = straddling
      distance = high
      if (seen > 0) distance = ranked_square(m, s, f, seen, max(1, min(seen, rank - inside)), scratch)
      distance = arc(m, sqrt(distance))
   end function

   !> The rank-th smallest squared distance among the n rows of f's ranges.
   real(dp) function ranked_square(m, s, f, n, rank, scratch)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      integer, intent(in) :: n, rank
      real(dp), intent(out) :: scratch(n)
      real(dp) :: squares(8*WORD), low, high
      integer :: i, range, first, rows, samples, passed, kept

      ! value_of_rank's first step, without writing every distance to memory.
      if (n > 10000) then
         samples = sample_size(n)
         range = 1
         passed = 0
         do i = 1, samples
            do
               first = f%first(range) + sample_position(i, samples, n) - 1 - passed
               if (first <= f%last(range)) exit
               passed = passed + f%last(range) - f%first(range) + 1
               range = range + 1
            end do
            scratch(i) = sum((f%points(first, :m%distance_axes) - s%origin(:m%distance_axes))**2)
         end do
         call bracket(scratch(:samples), real(rank, dp)/n, low, high)
         low = below(max(low, 0.0_dp))
         passed = 0
         kept = 0
         do range = 1, f%count
            do first = f%first(range), f%last(range), size(squares)
               rows = min(size(squares), f%last(range) - first + 1)
               call squared_distances(m, s, f%points, first, rows, squares)
               call collect(rows, squares, low, high, passed, scratch, kept)
            end do
         end do
         if (rank > passed .and. rank <= passed + kept) then
            ranked_square = value_of_rank(kept, scratch, rank - passed)
            return
         end if
      end if

      kept = 0
      do range = 1, f%count
         rows = f%last(range) - f%first(range) + 1
         call squared_distances(m, s, f%points, f%first(range), rows, scratch(kept + 1))
         kept = kept + rows
      end do
      ranked_square = value_of_rank(n, scratch, rank)
   end function

   !> A squared distance within which at least `rank` points lie.
   pure real(dp) function enclosing_distance(m, s, rank, f) result(limit)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      integer, intent(in) :: rank
      type(finder), intent(in) :: f
      real(dp) :: nearest(2), farthest(2)
      integer :: cell, i

      cell = 1
      call bound_cell(m, s, f, cell, nearest(1), limit)
      do while (f%links(LINK_LOW_SON, cell) > 0)
         do i = 1, 2
            call bound_cell(m, s, f, f%links(LINK_LOW_SON, cell) + i - 1, nearest(i), farthest(i))
         end do
         i = merge(1, 2, nearest(1) <= nearest(2))
         cell = f%links(LINK_LOW_SON, cell) + i - 1
         if (f%links(LINK_LAST_ROW, cell) - f%links(LINK_FIRST_ROW, cell) + 1 < rank) exit
         limit = farthest(i)
      end do
   end function

   !> Narrows 0..limit to low..high, so that the listed leaves with key < low hold fewer than
   !> `rank` points, and those with key <= high hold at least that many.
   pure subroutine bracket_count(f, key, rank, limit, low, high)
      type(finder), intent(in) :: f
      real(dp), intent(in) :: key(:), limit
      integer, intent(in) :: rank
      real(dp), intent(out) :: low, high
      real(dp) :: middle
      integer :: step

      low = 0
      high = limit
      do step = 1, 8
         middle = low/2 + high/2
         if (sum(f%last(:f%count) - f%first(:f%count) + 1, mask=key(:f%count) <= middle) < rank) then
            low = middle
         else
            high = middle
         end if
      end do
   end subroutine

   !> For a neighbourhood without weight: the next distinct distance beyond the nearest point
   !> that has any.
   real(dp) function wider_radius(m, s, points, w, scratch) result(radius)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), contiguous, intent(in) :: points(:, :), w(:)
      real(dp), contiguous, intent(out) :: scratch(:)
      real(dp) :: nearest, next, distinct
      integer :: i

      call squared_distances(m, s, points, 1, size(scratch), scratch)
      call find_range(scratch, w, nearest, next)
      distinct = just_beyond(sqrt(nearest), sum(abs(s%origin(:m%distance_axes))))
      next = huge(next)
      !$omp simd reduction(min: next)
      do i = 1, size(scratch)
         next = min(next, merge(scratch(i), huge(next), scratch(i) > distinct**2))
      end do
      radius = 2*arc(m, max(distinct, sqrt(tiny(radius))))
      if (next < huge(next)) radius = arc(m, sqrt(next))
   end function

   !> The same on sorted x, given the distance to that nearest point.
   pure real(dp) function radius_beyond(x, at, nearest) result(radius)
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), intent(in) :: at, nearest
      real(dp) :: distinct
      integer :: left, right

      distinct = just_beyond(nearest, abs(at))
      left = rows_up_to(x, below(at - distinct))
      right = rows_up_to(x, at + distinct) + 1
      radius = huge(radius)
      if (left >= 1) radius = at - x(left)
      if (right <= size(x)) radius = min(radius, x(right) - at)
      if (radius == huge(radius)) radius = 2*max(distinct, sqrt(tiny(radius)))
   end function

   !> Farther than this distance by more than the rounding of coordinates of this size.
   pure real(dp) function just_beyond(distance, magnitude)
      real(dp), intent(in) :: distance, magnitude

      just_beyond = distance + 512*epsilon(distance)*(magnitude + distance)
   end function

end module
