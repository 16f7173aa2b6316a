!> The smoother for one small set of points: the steps that loessf/engines/fast/engine.py takes for
!> a large one, without a return to Python between them.
module smoothers
   use basics
   use blending
   use conditioning
   use gathering, only: DONE, REFUSED, LEFT_OVER, is_ordinary
   use geometry
   use local_fits
   use line_sums, only: window, make_blocks
   use moments, only: sample, gram_of_sums
   use ordering
   use patch_values
   use patches, only: LINK_ROWS, cut_into_patches, fit_polynomials
   use ranking, only: find_range
   use search, only: finder, make_finder
   use solving, only: solution, solve_normal
   use splitting
   use stencils
   use tricube_tables
   implicit none
   private
   public :: build_smoother, smooth, smooth_again, has_table, restore_surface, &
             find_leverages, blend_at, fit_locally

   !> The options that shape a smoother, besides the model and the sizes.
   type, public :: style
      logical :: direct, normalize, longest_edge, linear
   end type

   type, public :: smoother
      type(model) :: m
      type(style) :: style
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
      integer, allocatable :: axis(:), low_son(:), corners(:, :), patch_links(:, :)
      real(dp), allocatable :: patch_table(:, :)
      type(surface) :: surface
      type(tricube_table), allocatable :: table
   end type

   external :: add_margin, ehg169

contains

   !> Sets up the rest of s, whose model, style, sizes and span are given. On a line x is sorted.
   integer function build_smoother(x, s) result(status)
      real(dp), intent(in) :: x(:, :)
      type(smoother), target, intent(inout) :: s
      integer :: i

      s%n = size(x, 1)
      s%points = x
      s%order = [(i, i=1, s%n)]
      status = scale_points(s)
      if (status /= DONE) return
      status = grow(s)
      if (status /= DONE) return
      call make_finder(s%points, s%links(:, :s%cells), s%extent, s%m%d == 1, s%finder)
      if (s%style%direct) then
         s%sites = s%points
      else
         status = add_vertices(s)
         if (status /= DONE) return
      end if
      associate (m => size(s%sites, 1))
         allocate (s%radius(m), source=-1.0_dp)
         allocate (s%values(0:s%m%d, m), s%own_share(m), s%status(m))
         allocate (s%operators(merge(0, operator_length(s%m), s%style%direct), m))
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
         status = LEFT_OVER
         if (.not. is_ordinary(s%high(j)/2 - s%low(j)/2, 1e10_dp)) return
         if (merge_near_ties(column)) s%points(rows, j) = column
         varies = varies .or. (j <= s%m%distance_axes .and. column(s%n) > column(1))
         if (s%m%d == 1 .or. .not. s%style%normalize) cycle
         s%divisor(j) = trimmed_deviation(column, 1.0_dp)
         s%points(:, j) = s%points(:, j)/s%divisor(j)
      end do
      status = merge(DONE, REFUSED, varies)
   end function

   !> The tree of the surface; on the direct surface, one for the searches.
   integer function grow(s) result(status)
      type(smoother), intent(inout) :: s
      real(dp) :: no_weights(0)
      integer :: d, j, room, bucket, decided, ambiguous
      logical :: longest_edge

      d = s%m%d
      bucket = s%bucket
      if (s%style%direct) bucket = merge(s%n, max(32, s%neighbours/8), d == 1)
      longest_edge = s%style%longest_edge .and. .not. s%style%direct
      room = min(2*s%n, 8*s%n/max(bucket, 1)) + 16
      allocate (s%links(4, room), s%cuts(room), s%bounds(d, 2, room), s%extent(d, 2, room))
      s%links(:, 1) = [1, s%n, 0, 0]
      do j = 1, d
         call find_range(s%points(:, j), no_weights, s%extent(j, 1, 1), s%extent(j, 2, 1))
         s%bounds(j, :, 1) = s%extent(j, :, 1)
         if (.not. longest_edge) call add_margin(s%bounds(j, 1, 1), s%bounds(j, 2, 1))
      end do
      decided = 0
      s%cells = 1
      ambiguous = 0
      call grow_cells(s%points, s%order, s%m%distance_axes, bucket, merge(1, 0, longest_edge), &
                      .false., d == 1, s%links, s%cuts, s%bounds, s%extent, decided, s%cells, &
                      ambiguous)
      if (s%style%direct) ambiguous = 0
      status = merge(DONE, LEFT_OVER, decided == s%cells .and. ambiguous == 0)
   end function

   integer function add_vertices(s) result(status)
      type(smoother), target, intent(inout) :: s
      real(dp), allocatable :: vertices(:, :)
      integer, allocatable :: high_son(:)
      integer :: d, room, found, info

      d = s%m%d
      room = 2**d + s%cells/2*2**(d - 1)
      s%axis = s%links(CUT_AXIS, :s%cells)
      allocate (s%low_son(s%cells), high_son(s%cells), s%corners(2**d, s%cells), vertices(room, d))
      call ehg169(d, 2**d, s%cells, room, s%bounds(:, :, 1), s%axis, s%cuts, s%low_son, high_son, &
                  s%corners, vertices, found, info)
      status = merge(DONE, LEFT_OVER, info == 0)
      if (info /= 0) return
      s%sites = vertices(:found, :)
      s%surface = surface(d, s%style%linear, s%style%longest_edge, .false., s%axis, s%low_son, &
                          s%corners, s%cuts, s%sites)
      if (d > 2) return
      room = s%cells
      do
         if (d == 2) room = 3*room
         allocate (s%patch_links(LINK_ROWS, room), s%patch_table(8 + 4**d, room))
         call cut_into_patches(s%surface, s%patch_links, s%patch_table, found)
         if (found > 0) exit
         deallocate (s%patch_links, s%patch_table)
      end do
      if (found < room) s%patch_links = s%patch_links(:, :found)
   end function

   !> Fits y, which like w and the result is in the order of the points. w may be empty.
   subroutine smooth(s, y, w, keep_operators, fitted)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: y(:), w(:)
      logical, intent(in) :: keep_operators
      real(dp), contiguous, intent(out) :: fitted(:)
      real(dp) :: no_operators(0, size(s%sites, 1))

      if (keep_operators) then
         call fit_locally(s%m, s%finder, s%neighbours, s%span, y, w, s%sites, s%radius, s%values, &
                          s%own_share, s%operators, s%status)
      else
         call fit_locally(s%m, s%finder, s%neighbours, s%span, y, w, s%sites, s%radius, s%values, &
                          s%own_share, no_operators, s%status)
      end if
      if (s%style%direct) then
         fitted = s%values(0, :)
      else
         if (s%m%d <= 2) call fit_polynomials(s%surface, s%values, s%patch_links, s%patch_table)
         if (s%m%d == 1) call evaluate_rising(s%patch_links, s%patch_table, s%n, s%points, fitted)
         if (s%m%d > 1) call blend_at(s, s%points, fitted)
      end if
   end subroutine

   !> As smooth, after a first fit; quicker over several calls, and different in the last bits.
   subroutine smooth_again(s, y, w, fitted)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: y(:), w(:)
      real(dp), contiguous, intent(out) :: fitted(:)
      logical :: done

      done = has_table(s)
      if (done) done = fit_from_table(s, y, w)
      if (done) then
         call fit_polynomials(s%surface, s%values, s%patch_links, s%patch_table)
         call evaluate_rising(s%patch_links, s%patch_table, s%n, s%points, fitted)
      else
         call smooth(s, y, w, .false., fitted)
      end if
   end subroutine

   pure logical function has_table(s)
      type(smoother), intent(in) :: s

      has_table = s%m%d == 1 .and. .not. s%style%direct
      if (has_table) has_table = worth_a_table(size(s%radius), s%neighbours)
   end function

   !> False if any of the local fits needs fit_site's care.
   logical function fit_from_table(s, y, w) result(done)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: y(:), w(:)
      type(window), allocatable :: windows(:)
      type(site) :: at
      type(solution) :: found
      real(dp) :: level, gram(12)
      integer :: i

      call make_site(s%m, s%sites(1, :), at)
      if (.not. allocated(s%table)) then
         allocate (s%table, windows(size(s%radius)))
         do i = 1, size(windows)
            at%origin(1) = s%sites(i, 1)
            call set_radius(s%m, s%radius(i), at)
            windows(i) = window(at%origin(1), max(at%radius, tiny(level)), 0.0_dp, at%reach)
         end do
         call tabulate(s%points(:, 1), windows, s%table)
      end if
      level = level_of(y, w)
      call load_pass(s%table, y, level, w)
      done = .true.
      do i = 1, size(s%radius)
         at%origin(1) = s%sites(i, 1)
         call gram_of_sums(s%m%k, sums_from_table(s%table, i), gram)
         done = solve_normal(s%m, at, gram, found)
         if (.not. done) return
         s%values(:, i) = [found%values(0) + level, found%values(1)]
      end do
      s%status = 0
   end function

   !> Goes back to an earlier fit's values and slopes.
   subroutine restore_surface(s, values)
      type(smoother), intent(inout) :: s
      real(dp), intent(in) :: values(0:, :)

      s%values = values
      if (s%m%d > 2 .or. s%style%direct) return
      call fit_polynomials(s%surface, s%values, s%patch_links, s%patch_table)
   end subroutine

   !> fit_at_sites, with the preparation that it needs.
   subroutine fit_locally(m, f, neighbours, span, y, w, sites, radius, values, own_share, &
                          operators, status)
      type(model), intent(in) :: m
      type(finder), intent(inout) :: f
      integer, intent(in) :: neighbours
      real(dp), intent(in) :: span
      real(dp), contiguous, target, intent(in) :: y(:), w(:)
      real(dp), contiguous, intent(in) :: sites(:, :)
      real(dp), contiguous, intent(inout) :: radius(:), values(0:, :), own_share(:), operators(:, :)
      integer, contiguous, intent(out) :: status(:)
      real(dp), allocatable, target :: centred(:), blocks(:, :)
      real(dp) :: level, scratch(size(y))
      integer :: rows, done

      level = level_of(y, w)
      allocate (centred, source=y - level)
      call make_blocks(f%points(:, 1), centred, w, merge(neighbours, 0, m%d == 1), rows, blocks)
      done = 0
      do while (done < size(sites, 1))
         call fit_at_sites(m, f, neighbours, sqrt(max(1.0_dp, span)), &
                           sample(centred, w, blocks, rows), &
                           sites, done + 1, size(sites, 1), radius, values, own_share, operators, &
                           status, scratch, done)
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

   !> Of the last fit, which must have kept its operators.
   subroutine find_leverages(s, w, leverages)
      type(smoother), intent(in) :: s
      real(dp), contiguous, intent(in) :: w(:)
      real(dp), intent(out) :: leverages(s%n)

      if (s%style%direct) then
         leverages = s%own_share
      else
         call blend_leverages(s%surface, s%m, s%operators, s%points, 1, s%n, leverages)
      end if
      call apply_prior(w, 0, s%n, leverages)
   end subroutine

end module
