!> Cleveland's LOWESS of 1979, on sorted x: local lines at some rows, joined by straight lines.
module lowess
   use basics
   use bisection
   use line_sums
   use pieces, only: line_fit
   use ranking, only: median_of
   use sliding
   use tricube_tables
   implicit none
   private
   public :: choose_anchors, fit_lines, tabulate_lines, fit_lines_from_table, &
             join_anchors, measure_joins, fits_per_range, has_steps, find_shares

   !> The data of a pass. Its weights w are the prior ones, which may be empty, times the robust.
   type, public :: scatterplot
      real(dp), pointer, contiguous :: x(:), y(:), w(:), prior(:), blocks(:, :)
      integer :: neighbours, block_rows
      !> statsmodels' rules in place of R's: the exact tricube, and a line wherever there are two
      !> points to fit it to.
      logical :: as_statsmodels
      logical :: at_new_points = .false.  !< where those rules have no y to fall back on
   end type

contains

   !> The rows to fit at: after each, the last one within delta, or else the next distinct x.
   pure subroutine choose_anchors(x, delta, as_statsmodels, anchors, count)
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), intent(in) :: delta
      logical, intent(in) :: as_statsmodels  !< which never steps over the last row but one
      integer, intent(out) :: anchors(:), count
      integer :: row, last_tie

      count = 0
      row = 1
      do while (row <= size(x))
         count = count + 1
         anchors(count) = row
         last_tie = row
         do while (last_tie < size(x))
            if (x(last_tie + 1) > x(row)) exit
            last_tie = last_tie + 1
         end do
         if (last_tie == size(x)) exit
         if (x(last_tie + 1) <= x(row) + delta) then
            row = min(rows_up_to(x, x(row) + delta), size(x) - merge(1, 0, as_statsmodels))
         end if
         row = max(row, last_tie + 1)
      end do
   end subroutine

   !> How many fits on sorted data repay the sums that sliding starts with.
   pure integer function fits_per_range(neighbours)
      integer, intent(in) :: neighbours

      fits_per_range = max(4096, neighbours)
   end function

   !> The local lines' values at some sites, which are quicker if they rise.
   subroutine fit_lines(p, sites, values)
      type(scatterplot), intent(in) :: p
      real(dp), contiguous, intent(in) :: sites(:)
      real(dp), intent(out) :: values(:)
      type(slider), allocatable :: s
      type(window) :: win
      type(line_fit) :: fit
      real(dp) :: radius
      integer :: i, reached, rows, first
      logical :: flat

      if (pays_to_slide(p%x, p%neighbours, sites) .and. p%neighbours >= FEWEST_TO_SUM) then
         allocate (s)
         call start_sliding(p%x, p%y, p%w, p%neighbours, sites(1), sites(size(sites)), s)
      end if
      first = 1
      do i = 1, size(sites)
         reached = -1
         if (allocated(s)) then
            radius = next_radius(s, p%x, sites(i))
            win = window_at(p, sites(i), radius)
            if (radius > tiny(radius)) reached = fit_window(s, win, 1, .true., fit, rows, flat)
            first = s%low
         else
            first = next_window(p%x, p%neighbours, sites(i), first)
            radius = max(sites(i) - p%x(first), p%x(first + p%neighbours - 1) - sites(i))
            win = window_at(p, sites(i), radius)
         end if
         if (reached == -2) then
            fit%weight = 0
         else if (reached == 1 .or. (reached == 0 .and. flat)) then
            fit%mean = fit%mean*radius
            fit%variance = fit%variance*radius**2
            fit%slope = fit%slope/radius
         else
            fit = fit_by_rows(p, first, win)
         end if
         values(i) = value_of(p, win, fit, first, s)
      end do
   end subroutine

   !> A column for each anchor: each row's share in its value. False if a fit needs more than
   !> these: a line without weight, or a step so long that measure_joins looks into it. False too
   !> under statsmodels' rules, which fall back on y itself in further cases.
   logical function find_shares(p, anchors, shares) result(found)
      type(scatterplot), intent(in) :: p
      integer, intent(in) :: anchors(:)
      real(dp), intent(out) :: shares(size(p%x), size(anchors))
      type(slider), allocatable :: no_slider
      type(window) :: win
      type(line_fit) :: fit
      real(dp) :: at, tilt
      integer :: i, first

      found = all(anchors(2:) - anchors(:size(anchors) - 1) <= longest_short_step(p))
      found = found .and. .not. p%as_statsmodels
      first = 1
      do i = 1, size(anchors)
         at = p%x(anchors(i))
         first = next_window(p%x, p%neighbours, at, first)
         win = window_at(p, at, max(at - p%x(first), p%x(first + p%neighbours - 1) - at))
         fit = fit_by_rows(p, first, win)
         found = found .and. fit%weight > 0
         if (.not. found) return
         ! What a unit slope adds to the value: 0 where value_of takes a mean rather than a line.
         fit%level = 0
         fit%slope = 1
         tilt = value_of(p, win, fit, first, no_slider)/max(fit%variance, tiny(at))
         shares(:, i) = abs(p%x - at)
         shares(:, i) = tricube(merge(shares(:, i)/win%radius, 0.0_dp, shares(:, i) > win%flat), &
                                shares(:, i) < win%reach) &
                        *p%w/fit%weight*(1 + tilt*((p%x - at) - fit%mean))
      end do
   end function

   !> In rows. Over a longer one, the straight line between two anchors is checked.
   pure integer function longest_short_step(p)
      type(scatterplot), intent(in) :: p

      longest_short_step = max(8, p%neighbours/8)
   end function

   !> Whether any of the sites lies between two values of x and has at most one in reach. There is
   !> no line to fit there, so the values form a staircase.
   pure logical function has_steps(x, neighbours, sites)
      real(dp), contiguous, intent(in) :: x(:)
      integer, intent(in) :: neighbours
      real(dp), intent(in) :: sites(:)
      real(dp) :: reach
      integer :: i, first, low, high

      has_steps = .true.
      first = 1
      do i = 1, size(sites)
         associate (at => sites(i))
            if (.not. (at > x(1) .and. at < x(size(x)))) cycle
            first = next_window(x, neighbours, at, first)
            reach = 0.999_dp*max(at - x(first), x(first + neighbours - 1) - at)
            low = min(first + 1, size(x))
            high = max(first + neighbours - 2, 1)
            if (x(low) > at - reach .and. x(high) < at + reach .and. x(low) < x(high)) cycle
            if (x(rows_up_to(x, at)) == at) cycle
            if (x(rows_up_to(x, at - reach) + 1) >= x(rows_up_to(x, at + reach))) return
         end associate
      end do
      has_steps = .false.
   end function

   !> For rising sites.
   subroutine tabulate_lines(p, sites, table)
      type(scatterplot), intent(in) :: p
      real(dp), intent(in) :: sites(:)
      type(tricube_table), intent(out) :: table
      type(window) :: windows(size(sites))
      integer :: i, first

      first = 1
      do i = 1, size(sites)
         first = next_window(p%x, p%neighbours, sites(i), first)
         windows(i) = window_at(p, sites(i), max(sites(i) - p%x(first), &
                                                 p%x(first + p%neighbours - 1) - sites(i)))
      end do
      call tabulate(p%x, windows, table)
   end subroutine

   !> As fit_lines, at the sites of a table.
   subroutine fit_lines_from_table(p, table, values)
      type(scatterplot), intent(in) :: p
      type(tricube_table), intent(inout) :: table
      real(dp), intent(out) :: values(:)
      type(slider), allocatable :: no_slider
      type(sums) :: total
      integer :: i

      call load_pass(table, p%y, 0.0_dp, p%w)
      do i = 1, size(values)
         total = sums_from_table(table, i)
         if (total%u(0) > 1.001_dp .and. .not. cancels(total)) then
            values(i) = value_of(p, table%windows(i), line_of(total, 0.0_dp), 0, no_slider)
         else
            call fit_lines(p, [table%windows(i)%at], values(i:i))
         end if
      end do
   end subroutine

   pure type(window) function window_at(p, at, radius) result(win)
      type(scatterplot), intent(in) :: p
      real(dp), intent(in) :: at, radius

      win = window(at, max(radius, tiny(radius)), 0.001_dp*radius, &
                   max(0.999_dp*radius*(1 + epsilon(radius)), tiny(radius)), for_a_line=.true.)
      if (p%as_statsmodels) win = window(at, win%radius, 0.0_dp, win%radius, for_a_line=.true.)
   end function

   !> In the units of x, for the window that starts at this row.
   pure type(line_fit) function fit_by_rows(p, first, win) result(fit)
      type(scatterplot), intent(in) :: p
      integer, intent(in) :: first
      type(window), intent(in) :: win
      type(sums) :: total
      real(dp) :: shift
      integer :: last

      last = first + p%neighbours - 1
      if (win%radius <= tiny(shift)) last = max(last, rows_up_to(p%x, win%at))  ! every tie counts
      call sum_ranges(p%x, p%y, p%w, [first], [last], win, p%block_rows, p%blocks, total)
      fit%weight = total%u(0)
      if (total%u(0) <= 0) return
      shift = 0
      if (cancels(total)) then
         shift = total%u(1)/total%u(0)
         total = sums()
         call add_rows(p%x, p%y, p%w, first, last, win, shift, total)
      end if
      fit = line_of(total, shift)
   end function

   !> Whether the variance from these sums would lose digits.
   pure logical function cancels(total)
      type(sums), intent(in) :: total

      cancels = total%u(1)**2 >= 0.99_dp*total%u(0)*total%u(2)
   end function

   !> From sums about a point that is `shift` from the site.
   pure type(line_fit) function line_of(total, shift) result(fit)
      type(sums), intent(in) :: total
      real(dp), intent(in) :: shift
      real(dp) :: scale

      fit%weight = total%u(0)
      scale = 1/total%u(0)
      fit%level = total%yu(0)*scale
      fit%mean = total%u(1)*scale
      fit%variance = total%u(2)*scale - fit%mean**2
      fit%slope = 0
      if (fit%variance > 0) fit%slope = (total%yu(1)*scale - fit%mean*fit%level)/fit%variance
      fit%mean = shift + fit%mean
   end function

   real(dp) function value_of(p, win, fit, first, s) result(value)
      type(scatterplot), intent(in) :: p
      type(window), intent(in) :: win
      type(line_fit), intent(in) :: fit
      integer, intent(in) :: first
      type(slider), allocatable, intent(inout) :: s
      real(dp) :: range, floor
      real(dp), allocatable :: own(:)
      integer :: row, last
      logical :: enough

      enough = fit%weight > 0
      if (p%as_statsmodels .and. enough .and. fit%weight < 1.001_dp) then
         enough = two_have_weight(p, first, win)
      end if
      range = p%x(size(p%x)) - p%x(1)
      if (.not. enough) then
         value = NOT_A_NUMBER
         if (p%as_statsmodels .and. p%at_new_points) return
         row = 1 + rows_up_to(p%x(:size(p%x) - 1), nearest(win%at, -1.0_dp))
         if (p%x(row) == win%at) then
            ! R and statsmodels take the first of tied rows. Their median has no order.
            last = merge(row, rows_up_to(p%x, win%at), p%as_statsmodels)
            own = p%y(row:last)
            if (size(p%prior) > 0) own = pack(own, p%prior(row:last) > 0)
            if (size(own) > 0) value = median_of(own)
         end if
         if (p%as_statsmodels .or. value == value) return
         if (allocated(s)) then
            value = mean_of_ties(p, nearest_weighted(s, win%at))
         else
            value = mean_of_ties(p, nearest_x(p, row, win%at))
         end if
      else if (p%as_statsmodels) then
         ! Its floor is absolute, which would flatten the lines on an x of small scale.
         floor = 1e-12_dp*min(1.0_dp, range**2)
         value = fit%level
         if (floor > 0) value = value - fit%mean*fit%slope*min(1.0_dp, fit%variance/floor)
      else
         ! Points that are bunched together get a mean rather than a line.
         value = fit%level
         if (fit%variance > (0.001_dp*range)**2) value = value - fit%mean*fit%slope
      end if
   end function

   pure logical function two_have_weight(p, first, win)
      type(scatterplot), intent(in) :: p
      integer, intent(in) :: first
      type(window), intent(in) :: win
      real(dp) :: weights(p%neighbours)

      weights = abs(p%x(first:first + p%neighbours - 1) - win%at)
      weights = tricube(weights/win%radius, weights < win%reach)
      call apply_prior(p%w, first - 1, p%neighbours, weights)
      two_have_weight = count(weights > 1e-12_dp) >= 2 .or. win%radius <= tiny(weights)
   end function

   pure real(dp) function mean_of_ties(p, at) result(mean)
      type(scatterplot), intent(in) :: p
      real(dp), intent(in) :: at
      type(sums) :: total

      call add_rows(p%x, p%y, p%w, rows_up_to(p%x, nearest(at, -1.0_dp)) + 1, rows_up_to(p%x, at), &
                    window(at, 1.0_dp, 1.0_dp, 1.0_dp), 0.0_dp, total)
      mean = total%yu(0)/total%u(0)
   end function

   !> That of the nearest row with weight, searched for outwards from this one.
   pure real(dp) function nearest_x(p, row, at)
      type(scatterplot), intent(in) :: p
      integer, intent(in) :: row
      real(dp), intent(in) :: at
      integer :: left, right, next

      left = row - 1
      right = row
      do
         next = right
         if (left >= 1) then
            if (right > size(p%x)) then
               next = left
            else if (at - p%x(left) <= p%x(right) - at) then
               next = left
            end if
         end if
         if (size(p%w) == 0) exit
         if (p%w(next) > 0) exit
         if (next == left) left = left - 1
         if (next == right) right = right + 1
      end do
      nearest_x = p%x(next)
   end function

   !> Fills in every row from the values at the anchors.
   pure subroutine join_anchors(x, anchors, values, fitted)
      real(dp), contiguous, intent(in) :: x(:), values(:)
      integer, intent(in) :: anchors(:)
      real(dp), contiguous, intent(out) :: fitted(:)
      real(dp) :: start, rate
      integer :: a, i

      do a = 1, size(anchors) - 1
         fitted(anchors(a)) = values(a)
         if (anchors(a + 1) == anchors(a) + 1) cycle
         start = x(anchors(a))
         rate = (values(a + 1) - values(a))/(x(anchors(a + 1)) - start)
         do i = anchors(a) + 1, anchors(a + 1) - 1
            fitted(i) = merge(values(a + 1), values(a) + rate*(x(i) - start), &
                              x(i) == x(anchors(a + 1)))
         end do
      end do
      fitted(anchors(size(anchors)):) = values(size(anchors))
   end subroutine

   !> How far the straight lines are from local fits within the long steps, and the median size of
   !> the residuals of those fits.
   subroutine measure_joins(p, anchors, fitted, level, miss, noise)
      type(scatterplot), intent(in) :: p
      integer, intent(in) :: anchors(:)
      real(dp), intent(in) :: fitted(:), level  !< what was taken from y
      real(dp), intent(out) :: miss, noise
      integer, allocatable :: long(:), probes(:)
      real(dp), allocatable :: values(:)
      integer :: a, k

      miss = 0
      noise = 0
      associate (steps => anchors(2:) - anchors(:size(anchors) - 1))
         if (all(steps <= longest_short_step(p))) return
         long = pack([(a, a=1, size(steps))], steps > longest_short_step(p))
         probes = [((anchors(long(a)) + int(int(steps(long(a)), int64)*k/8), k=1, 7), a=1, &
                    size(long))]
      end associate
      allocate (values(size(probes)))
      call fit_lines(p, p%x(probes), values)
      miss = maxval(abs(values + level - fitted(probes)))
      noise = median_of(abs(p%y(probes) - values))
   end subroutine

end module
