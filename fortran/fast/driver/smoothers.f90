!> The smoother of a fit in line. loessf/engines/fast/ runs the same kernels on threads.
module smoothers
   use basics
   use blending
   use conditioning
   use gathering, only: is_ordinary
   use geometry
   use interrupts
   use local_fits
   use line_sums, only: window, sums, make_blocks
   use lowess, only: fits_per_range
   use moments, only: sample, gram_of_sums
   use ordering
   use patch_values
   use patches, only: PATCH_LINKS => LINK_ROWS, cut_into_patches, fit_polynomials
   use ranking, only: find_range
   use records
   use search, only: finder, make_finder, neighbour_distance, rows_in_reach
   use solving, only: solution, solve_normal
   use splitting
   use stencils
   use tricube_tables
   implicit none
   private
   public :: build_smoother, smooth, smooth_again, has_table, find_leverages, blend_at, &
             fit_locally, factor_rank, has_room_for_shares, weighted_shares

   type, public :: smoother
      type(model) :: m
      type(plan_record) :: plan
      type(listener), pointer :: ear
      integer :: n, neighbours, bucket, cells
      real(dp) :: span
      real(dp) :: divisor(MAX_D), low(MAX_D), high(MAX_D)  !< low and high bound the raw x
      !> In the order of the tree's leaves, or sorted; order gives the row that each came from.
      real(dp), allocatable :: points(:, :), cuts(:), bounds(:, :, :), extent(:, :, :)
      integer, allocatable :: order(:), links(:, :)
      type(finder) :: finder
      !> Where the local fits are made, and what they gave.
      real(dp), allocatable :: sites(:, :), radius(:), values(:, :), own_share(:), operators(:, :)
      integer, allocatable :: status(:)
      !> The operators and the own shares are kept, of a fit with the prior weights.
      logical :: has_operators = .false.
      logical :: has_shares = .false.  !< the table has those of the prior weights
      integer, allocatable :: axis(:), low_son(:), corners(:, :), patch_links(:, :), runs(:, :)
      real(dp), allocatable :: patch_table(:, :)
      type(surface) :: surface
      type(tricube_table), allocatable :: table
   end type

   external :: add_margin, ehg169

contains

   !> Returns an outcome. x is in the order of row_order, and s is new but for its listener.
   integer function build_smoother(plan, job, span, x, s) result(status)
      type(plan_record), intent(in) :: plan
      type(job_record), intent(in) :: job
      real(dp), intent(in) :: span, x(:, :)
      type(smoother), target, intent(inout) :: s
      integer :: i

      s%plan = plan
      s%m = make_model(plan%form)
      s%neighbours = int(job%neighbors)
      s%bucket = int(job%bucket)
      s%span = span
      status = OUTCOME_REFUSED
      if (s%neighbours <= count(s%m%wanted(:s%m%k))) return
      s%n = size(x, 1)
      s%points = x
      s%order = [(i, i=1, s%n)]
      status = scale_points(s)
      if (status /= OUTCOME_DONE) return
      status = grow(s)
      if (status /= OUTCOME_DONE) return
      call make_finder(s%points, s%links(:, :s%cells), s%extent, s%m%d == 1, s%finder)
      if (s%plan%direct) then
         s%sites = s%points
      else
         status = add_vertices(s)
         if (status /= OUTCOME_DONE) return
      end if
      associate (m => size(s%sites, 1))
         allocate (s%radius(m), source=-1.0_dp)
         allocate (s%values(0:s%m%d, m), s%own_share(m), s%status(m))
         allocate (s%operators(merge(0, operator_length(s%m), s%plan%direct), m))
      end associate
   end function

   integer function scale_points(s) result(status)
      type(smoother), intent(inout) :: s
      real(dp), allocatable :: column(:)
      integer, allocatable :: rows(:)
      real(dp) :: no_weights(0)
      integer :: j
      logical :: varies

      varies = .false.
      s%divisor = 1
      do j = 1, s%m%d
         column = s%points(:, j)
         rows = s%order
         call sort(s%n, column, rows)
         call find_range(column, no_weights, s%low(j), s%high(j))
         status = OUTCOME_LEFT_OVER
         if (.not. is_ordinary(s%high(j)/2 - s%low(j)/2, 1e10_dp)) return
         if (merge_near_ties(column, s%neighbours)) s%points(rows, j) = column
         varies = varies .or. (j <= s%m%distance_axes .and. column(s%n) > column(1))
         if (s%m%d == 1 .or. .not. s%plan%normalize) cycle
         s%divisor(j) = trimmed_deviation(column, 1.0_dp)
         s%points(:, j) = s%points(:, j)/s%divisor(j)
      end do
      status = merge(OUTCOME_DONE, OUTCOME_REFUSED, varies)
   end function

   !> The tree of the surface; on the direct surface, one for the searches.
   integer function grow(s) result(status)
      type(smoother), intent(inout) :: s
      real(dp) :: no_weights(0)
      type(growth_record) :: growth
      integer :: d, j, room, bucket
      logical :: longest_edge

      d = s%m%d
      bucket = s%bucket
      if (s%plan%direct) bucket = merge(s%n, max(32, s%neighbours/8), d == 1)
      longest_edge = s%plan%longest_edge .and. .not. s%plan%direct
      room = min(2*s%n, 8*s%n/max(bucket, 1)) + 16
      allocate (s%links(LINK_COUNT, room), s%cuts(room), s%bounds(d, 2, room), s%extent(d, 2, room))
      s%links(:, 1) = [1, s%n, 0, 0]
      do j = 1, d
         call find_range(s%points(:, j), no_weights, s%extent(j, 1, 1), s%extent(j, 2, 1))
         s%bounds(j, :, 1) = s%extent(j, :, 1)
         if (.not. longest_edge) call add_margin(s%bounds(j, 1, 1), s%bounds(j, 2, 1))
      end do
      growth = growth_record(cells=1)
      status = OUTCOME_LEFT_OVER
      do while (growth%decided < growth%cells)
         if (growth%cells + 2 > room) return
         call grow_cells(s%points, s%order, s%m%distance_axes, bucket, longest_edge, .false., &
                         d == 1, s%links, s%cuts, s%bounds, s%extent, growth)
      end do
      s%cells = growth%cells
      if (s%plan%direct .or. .not. growth%ambiguous) status = OUTCOME_DONE
   end function

   integer function add_vertices(s) result(status)
      type(smoother), target, intent(inout) :: s
      real(dp), allocatable :: vertices(:, :)
      integer, allocatable :: high_son(:)
      integer :: d, room, found, info

      d = s%m%d
      room = 2**d + s%cells/2*2**(d - 1)
      s%axis = s%links(LINK_AXIS, :s%cells)
      allocate (s%low_son(s%cells), high_son(s%cells), s%corners(2**d, s%cells), vertices(room, d))
      call ehg169(d, 2**d, s%cells, room, s%bounds(:, :, 1), s%axis, s%cuts, s%low_son, high_son, &
                  s%corners, vertices, found, info)
      status = merge(OUTCOME_DONE, OUTCOME_LEFT_OVER, info == 0)
      if (info /= 0) return
      s%sites = vertices(:found, :)
      s%surface = surface(d, s%plan%linear, s%plan%longest_edge, .false., s%axis, s%low_son, &
                          s%corners, s%cuts, s%sites)
      if (d > 2) return
      room = s%cells
      do
         if (d == 2) room = 3*room
         allocate (s%patch_links(PATCH_LINKS, room), s%patch_table(8 + 4**d, room))
         call cut_into_patches(s%surface, s%patch_links, s%patch_table, found)
         if (found > 0) exit
         deallocate (s%patch_links, s%patch_table)
      end do
      if (found < room) s%patch_links = s%patch_links(:, :found)
      if (d == 1) s%runs = runs_of(s%patch_links, s%patch_table, s%points(:, 1))
   end function

   !> Fits y, which like w and the result is in the order of the points. w may be empty.
   subroutine smooth(s, y, w, keep_operators, fitted)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: y(:), w(:)
      logical, intent(in) :: keep_operators
      real(dp), contiguous, intent(out) :: fitted(:)
      real(dp) :: no_operators(0, size(s%sites, 1)), own_share(size(s%sites, 1))

      if (keep_operators) then
         call fit_locally(s, y, w, s%sites, s%radius, s%values, s%own_share, s%operators, s%status)
         s%has_operators = .true.
      else
         call fit_locally(s, y, w, s%sites, s%radius, s%values, own_share, no_operators, s%status)
      end if
      if (s%plan%direct) then
         fitted = s%values(0, :)
      else
         if (s%m%d <= 2) call fit_polynomials(s%surface, s%values, s%patch_links, s%patch_table)
         if (s%m%d == 1) call evaluate_rising(s%runs, s%patch_table, s%points, fitted)
         if (s%m%d > 1) call blend_at(s, s%points, fitted)
      end if
   end subroutine

   !> As smooth, but quicker over several calls, and different in the last bits.
   subroutine smooth_again(s, y, w, are_prior, fitted)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: y(:), w(:)
      logical, intent(in) :: are_prior  !< w holds the prior weights, whose shares are kept
      real(dp), contiguous, intent(out) :: fitted(:)
      real(dp) :: level
      logical :: done

      done = has_table(s)
      if (done) then
         ! Anew for each pass: a stray 0 in y rules a level out only while it has weight.
         level = level_of(y, w)
         if (.not. (are_prior .and. s%has_shares)) done = fit_from_table(s, y, w, are_prior, level)
      end if
      if (done) then
         if (are_prior) call apply_shares(s%table, y, level, s%values)
         s%status = 0
         call fit_polynomials(s%surface, s%values, s%patch_links, s%patch_table)
         call evaluate_rising(s%runs, s%patch_table, s%points, fitted)
      else
         call smooth(s, y, w, .false., fitted)
      end if
   end subroutine

   pure logical function has_table(s)
      type(smoother), intent(in) :: s

      has_table = s%m%d == 1 .and. .not. s%plan%direct
      if (has_table) has_table = worth_a_table(size(s%radius), s%neighbours)
   end function

   !> False if any of the local fits needs fit_site's care.
   logical function fit_from_table(s, y, w, with_shares, level) result(done)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: y(:), w(:)
      logical, intent(in) :: with_shares  !< the table is to keep them too
      real(dp), intent(in) :: level  !< see level_of
      integer, parameter :: TOGETHER = 16  !< sites at each step, so that their latencies overlap
      type(window), allocatable :: windows(:)
      type(site) :: at
      type(solution) :: found
      type(sums) :: total(TOGETHER)
      real(dp) :: gram(12, TOGETHER), no_scratch(0)
      integer :: i, base

      call make_site(s%m, s%sites(1, :), at)
      if (.not. allocated(s%table)) then
         allocate (s%table, windows(size(s%radius)))
         do i = 1, size(windows)
            at%origin(1) = s%sites(i, 1)
            if (s%radius(i) < 0) then
               s%radius(i) = sqrt(max(1.0_dp, s%span)) &
                             *neighbour_distance(s%m, at, s%neighbours, s%finder, no_scratch)
            end if
            call set_radius(s%m, s%radius(i), at)
            windows(i) = window(at%origin(1), max(at%radius, tiny(level)), 0.0_dp, at%reach)
         end do
         call tabulate(s%points(:, 1), windows, s%table)
      end if
      call load_pass(s%table, y, level, w)
      done = .true.
      do base = 0, size(s%radius) - 1, TOGETHER
         associate (count => min(TOGETHER, size(s%radius) - base))
            do i = 1, count
               total(i) = sums_from_table(s%table, base + i)
            end do
            do i = 1, count
               call gram_of_sums(s%m%k, total(i), gram(:, i))
            end do
            do i = 1, count
               at%origin(1) = s%sites(base + i, 1)
               done = solve_normal(s%m, at, gram(:, i), found)
               if (.not. done) return
               s%values(0, base + i) = found%values(0) + level
               s%values(1, base + i) = found%values(1)
               if (with_shares) call set_shares(s%table, base + i, s%m%k, found%polynomials)
            end do
         end associate
      end do
      s%has_shares = s%has_shares .or. with_shares
   end function

   !> Keeps the operators of a fit with the prior weights w, and leaves the last fit as it is.
   subroutine need_operators(s, w)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: w(:)
      real(dp), allocatable :: zeros(:), values(:, :)
      integer, allocatable :: status(:)

      if (s%has_operators) return
      allocate (zeros(s%n), source=0.0_dp)
      allocate (values(0:s%m%d, size(s%status)), status(size(s%status)))
      call fit_locally(s, zeros, w, s%sites, s%radius, values, s%own_share, s%operators, status)
      s%has_operators = .true.
   end subroutine

   !> fit_at_sites, with the preparation that it needs.
   subroutine fit_locally(s, y, w, sites, radius, values, own_share, operators, status)
      type(smoother) :: s  !< only its finder and its listener are changed through it
      real(dp), contiguous, target, intent(in) :: y(:), w(:)
      real(dp), contiguous, intent(in) :: sites(:, :)
      real(dp), contiguous, intent(inout) :: radius(:), values(0:, :), own_share(:), operators(:, :)
      integer, contiguous, intent(out) :: status(:)
      real(dp), allocatable, target :: centred(:), blocks(:, :)
      real(dp) :: level, scratch(size(y))
      integer :: rows, done, last

      level = level_of(y, w)
      allocate (centred, source=y - level)
      call make_blocks(s%points(:, 1), centred, w, merge(s%neighbours, 0, s%m%d == 1), rows, blocks)
      done = 0
      do while (done < size(sites, 1))
         if (interrupted(s%ear)) then
            ! Harmless numbers, for whatever runs before the driver sees it.
            values = 0; own_share = 0; operators = 0; status = 0
            exit
         end if
         last = size(sites, 1)
         if (s%m%d == 1) last = done + min(last - done, fits_per_range(s%neighbours))
         call fit_at_sites(s%m, s%finder, s%neighbours, sqrt(max(1.0_dp, s%span)), &
                           sample(centred, w, blocks, rows), sites, done + 1, last, radius, &
                           values, own_share, operators, status, scratch, done)
      end do
      values(0, :) = values(0, :) + level
   end subroutine

   !> The interpolated surface of the last fit, at points in its box.
   subroutine blend_at(s, z, values)
      type(smoother), intent(in) :: s
      real(dp), contiguous, intent(in) :: z(:, :)
      real(dp), intent(out) :: values(size(z, 1))
      real(dp) :: points(STRIP, 2)
      integer :: base, rows

      if (s%m%d > 2) then
         call blend_values(s%surface, s%values, 0, z, 1, size(z, 1), values)
         return
      end if
      do base = 0, size(z, 1) - 1, STRIP
         rows = min(STRIP, size(z, 1) - base)
         points(:rows, :s%m%d) = z(base + 1:base + rows, :)
         call evaluate(s%m%d, s%patch_links, s%patch_table, points, rows, values(base + 1:))
      end do
   end subroutine

   !> w holds the prior weights, and may be empty.
   subroutine find_leverages(s, w, leverages)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: w(:)
      real(dp), intent(out) :: leverages(s%n)
      integer :: first, last

      call need_operators(s, w)
      if (s%plan%direct) leverages = s%own_share
      do first = 1, merge(0, s%n, s%plan%direct), 2*STRIP
         last = min(s%n, first + 2*STRIP - 1)
         if (first > 1) then
            if (interrupted(s%ear)) return
         end if
         call blend_leverages(s%surface, s%m, s%operators, s%points, first, last, leverages(first))
      end do
      call apply_prior(w, 0, s%n, leverages)
   end subroutine

   !> How many numbers at the sites make up the fit: values, and on a surface slopes too.
   pure integer function factor_rank(s)
      type(smoother), intent(in) :: s

      factor_rank = size(s%sites, 1)*merge(1, s%m%d + 1, s%plan%direct)
   end function

   !> Whether weighted_shares, and a square matrix of its width, stay within 64 MB each.
   pure logical function has_room_for_shares(s)
      type(smoother), intent(in) :: s

      has_room_for_shares = real(max(s%n, factor_rank(s)), dp)*factor_rank(s) <= 2**23
   end function

   !> A column for each number at each site: what a row adds to it for each unit of sqrt(w) y.
   subroutine weighted_shares(s, w, shares)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: w(:)  !< the prior weights; it may be empty
      real(dp), allocatable, intent(out) :: shares(:, :)
      real(dp), allocatable :: operators(:, :), values(:, :), own_share(:)
      integer, allocatable :: status(:)
      real(dp) :: share(STRIP, 0:s%m%d), root(s%n)
      type(site) :: at
      integer :: i, base, rows, r, slopes

      slopes = merge(0, s%m%d, s%plan%direct)
      root = 1
      if (size(w) > 0) root = sqrt(w)
      if (s%plan%direct) then  ! which keeps none, so that its window can slide
         allocate (operators(operator_length(s%m), s%n), values(0:s%m%d, s%n), own_share(s%n), &
                   status(s%n))
         call fit_locally(s, root, w, s%sites, s%radius, values, own_share, operators, status)
      else
         call need_operators(s, w)
         operators = s%operators
      end if
      allocate (shares(s%n, factor_rank(s)), source=0.0_dp)
      do i = 1, size(s%sites, 1)
         if (interrupted(s%ear)) return
         call recall_site(s%m, s%sites(i, :), operators(:, i), at)
         call rows_in_reach(s%m, at, s%finder)
         if (s%finder%count == 0) cycle
         associate (first => s%finder%first(1), last => s%finder%last(s%finder%count))
            do base = first - 1, last - 1, STRIP
               rows = min(STRIP, last - base)
               call influence(s%m, at, operators(:, i), slopes, s%points, base, rows, share)
               do r = 0, slopes
                  shares(base + 1:base + rows, (i - 1)*(slopes + 1) + r + 1) = &
                     share(:rows, r)*root(base + 1:base + rows)
               end do
            end do
         end associate
      end do
   end subroutine

end module
