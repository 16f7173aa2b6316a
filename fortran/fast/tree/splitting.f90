!> Growing a k-d tree. The points are reordered so that each cell is a range of rows.
module splitting
   use basics
   use bisection, only: rows_up_to
   use ranking
   use records
   implicit none
   private
   public :: grow_cells

   !> Degrees. Cubics in longitude and latitude follow the globe well only over a short arc.
   real(dp), parameter :: WIDEST_ARC = 30
   real(dp), parameter, public :: DEGREE = acos(-1.0_dp)/180

   type :: cut
      integer :: axis = 0  !< 0 leaves the cell whole
      real(dp) :: at = 0
      real(dp) :: limit = 0  !< points up to this value go to the low son
      integer :: up_to_limit = 0  !< how many they are
      integer :: low_count = 0  !< the low son takes more, to fill its share, if ties are parted
   end type

contains

   !> Decides further cells, breadth first, until none is left, the arrays are full, or about
   !> a tenth of a second has passed. Cell 1 and its extent must be set.
   subroutine grow_cells(points, order, cut_axes, bucket, longest_edge, spherical, sorted, links, &
                         cuts, bounds, extent, growth)
      real(dp), contiguous, intent(inout) :: points(:, :)
      integer, contiguous, intent(inout) :: order(:), links(:, :)
      integer, intent(in) :: cut_axes, bucket
      logical, intent(in) :: longest_edge  !< SAS's rule for the cuts, in place of netlib's
      logical, intent(in) :: spherical  !< the axes are longitude and latitude
      logical, intent(in) :: sorted  !< one predictor, in rising order
      real(dp), intent(inout) :: cuts(:)
      !> (axis, lower or upper, cell): the cell itself, and the box of its points.
      real(dp), intent(inout) :: bounds(:, :, :), extent(:, :, :)
      type(growth_record), intent(inout) :: growth
      integer :: first, last, son, done, cells
      integer(int64) :: work
      real(dp) :: ground(MAX_D)
      type(cut) :: chosen

      work = 0
      done = growth%decided
      cells = growth%cells
      do while (done < cells .and. cells + 2 <= size(cuts) .and. work < 20000000)
         done = done + 1
         first = links(LINK_FIRST_ROW, done)
         last = links(LINK_LAST_ROW, done)
         associate (lower => bounds(:, 1, done), upper => bounds(:, 2, done), &
                    range => extent(:cut_axes, 2, done) - extent(:cut_axes, 1, done))
            ground = 1
            if (spherical) ground(1) = cos(DEGREE*max(0.0_dp, lower(2), -upper(2)))
            chosen = cut()
            if (spherical .and. any(upper - lower > WIDEST_ARC)) then
               chosen%axis = maxloc(upper - lower, 1)
               chosen%at = (lower(chosen%axis) + upper(chosen%axis))/2
               chosen%limit = chosen%at
               chosen%up_to_limit = count_up_to(last - first + 1, points(first:last, chosen%axis), &
                                                chosen%at)
            else if (last - first + 1 > bucket .and. .not. longest_edge) then
               chosen%axis = maxloc(range*ground(:cut_axes), 1)
               call cut_at_gap(last - first + 1, points(first:last, chosen%axis), sorted, chosen)
               if (chosen%at == lower(chosen%axis) .or. chosen%at == upper(chosen%axis)) then
                  chosen = cut()
               else if (chosen%limit < chosen%at .and. maxval(range) > 0 .and. cut_axes > 1) then
                  growth%ambiguous = .true.
               end if
            else if (last - first + 1 > bucket .and. any(range > 0)) then
               chosen%axis = maxloc((upper(:cut_axes) - lower(:cut_axes))*ground(:cut_axes), 1, &
                                    mask=range > 0)
               call cut_at_median(last - first + 1, points(first:last, chosen%axis), chosen)
            end if
         end associate

         links(LINK_AXIS, done) = chosen%axis
         links(LINK_LOW_SON, done) = 0
         cuts(done) = chosen%at
         if (chosen%axis == 0) cycle

         if (.not. sorted) call partition(points, order, first, last, chosen)
         chosen%low_count = max(chosen%low_count, chosen%up_to_limit)
         links(LINK_LOW_SON, done) = cells + 1
         links(LINK_FIRST_ROW:LINK_LAST_ROW, cells + 1) = [first, first + chosen%low_count - 1]
         links(LINK_FIRST_ROW:LINK_LAST_ROW, cells + 2) = [first + chosen%low_count, last]
         do son = cells + 1, cells + 2
            bounds(:, :, son) = bounds(:, :, done)
            bounds(chosen%axis, cells + 3 - son, son) = chosen%at
            if (size(points, 2) == 1 .and. .not. longest_edge) then
               ! With no axis to choose, any box around the points will do.
               extent(:, :, son) = bounds(:, :, son)
            else
               call measure(points, links(LINK_FIRST_ROW, son), links(LINK_LAST_ROW, son), &
                            extent(:, :, son))
            end if
         end do
         cells = cells + 2
         work = work + int(last - first + 200, int64)*size(points, 2)
      end do
      growth%decided = done
      growth%cells = cells
   end subroutine

   !> netlib's cut (see median_gap), found from counts alone.
   subroutine cut_at_gap(n, values, sorted, chosen)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n)
      logical, intent(in) :: sorted
      type(cut), intent(inout) :: chosen
      integer :: middle, less, not_more

      middle = (n + 1)/2
      if (sorted) then
         chosen%at = values(middle)
         less = rows_up_to(values(:middle), below(chosen%at))
         not_more = middle + rows_up_to(values(middle + 1:), chosen%at)
      else
         chosen%at = value_of_rank(n, values, middle, less, not_more)
      end if
      chosen%limit = chosen%at
      chosen%up_to_limit = not_more
      if (middle - less < not_more - middle) then
         chosen%at = largest_below(n, values, chosen%at)
         chosen%limit = chosen%at
         chosen%up_to_limit = less
      else if (not_more == n) then
         chosen%limit = below(chosen%at)
         chosen%up_to_limit = less
         chosen%low_count = middle
      end if
   end subroutine

   !> SAS's cut: at the upper middle value, or the next one if nothing lies below that.
   subroutine cut_at_median(n, values, chosen)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n)
      type(cut), intent(inout) :: chosen
      integer :: not_more

      chosen%at = value_of_rank(n, values, n/2 + 1, chosen%up_to_limit, not_more)
      if (chosen%up_to_limit == 0) then
         chosen%at = minval(values, mask=values > chosen%at)
         chosen%up_to_limit = not_more
      end if
      chosen%limit = below(chosen%at)
   end subroutine

   !> Exchanges rows that are on the wrong side of the cut.
   subroutine partition(points, order, first, last, chosen)
      real(dp), contiguous, intent(inout) :: points(:, :)
      integer, contiguous, intent(inout) :: order(:)
      integer, intent(in) :: first, last
      type(cut), intent(in) :: chosen
      integer :: split, low, high, pairs, i, j, label, left(WORD), right(WORD)
      integer(int64) :: too_high, too_low
      real(dp) :: t

      associate (axis => chosen%axis, limit => chosen%limit)
         split = first + chosen%up_to_limit
         low = first - WORD
         high = split - WORD
         too_high = 0
         too_low = 0
         do
            do while (too_high == 0)
               low = low + WORD
               if (low >= split) return
               too_high = within(min(WORD, split - low), points(low:split - 1, axis), limit, huge(t))
            end do
            do while (too_low == 0)
               high = high + WORD
               if (high > last) return
               too_low = within(min(WORD, last - high + 1), points(high:last, axis), -huge(t), limit)
            end do
            pairs = min(popcnt(too_high), popcnt(too_low))
            do i = 1, pairs
               left(i) = low + pop_bit(too_high)
               right(i) = high + pop_bit(too_low)
               label = order(left(i))
               order(left(i)) = order(right(i))
               order(right(i)) = label
               t = points(left(i), 1)
               points(left(i), 1) = points(right(i), 1)
               points(right(i), 1) = t
            end do
            do j = 2, size(points, 2)
               do i = 1, pairs
                  t = points(left(i), j)
                  points(left(i), j) = points(right(i), j)
                  points(right(i), j) = t
               end do
            end do
         end do
      end associate
   end subroutine

   !> The box of rows first..last; inside out if there are none.
   pure subroutine measure(points, first, last, box)
      real(dp), contiguous, intent(in) :: points(:, :)
      integer, intent(in) :: first, last
      real(dp), intent(out) :: box(:, :)
      real(dp) :: low, high
      integer :: i, j

      do j = 1, size(points, 2)
         low = huge(low)
         high = -huge(high)
         !$omp simd reduction(min: low) reduction(max: high)
         do i = first, last
            low = min(low, points(i, j))
            high = max(high, points(i, j))
         end do
         box(j, :) = [low, high]
      end do
   end subroutine

end module
