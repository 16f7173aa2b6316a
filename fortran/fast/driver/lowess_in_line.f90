!> Meets the requests of LOWESS's steps without a return to Python, for one series of a batch.
module lowess_in_line
   use basics
   use conditioning, only: merge_near_ties, level_of
   use evidence, only: reading_of
   use gathering
   use interrupts
   use line_sums, only: make_blocks
   use lowess
   use records
   use steps
   use tricube_tables
   implicit none
   private
   public :: smooth_series

   !> What one series leaves for the next, which often has the same points.
   type, public :: lowess_cache
      real(dp), allocatable :: points(:, :), sites(:), work(:, :)
      integer, allocatable :: anchors(:), sequence(:)
      type(tricube_table), allocatable :: table
      type(listener) :: ear
   end type

contains

   !> The arguments are those of loess_in_line's fit_series, but for delta.
   subroutine smooth_series(plan, delta, x, s, z, cache, report, fitted, robust, values)
      type(plan_record), intent(in) :: plan
      real(dp), intent(in) :: delta  !< if it is negative, that share of the range of x
      real(dp), intent(in) :: x(:, :), z(:, :)
      type(series), target, intent(in) :: s
      type(lowess_cache), target, intent(inout) :: cache
      type(report_record), intent(inout) :: report
      real(dp), contiguous, intent(inout) :: fitted(:), robust(:), values(:)
      real(dp), dimension(size(s%y)), target :: centred, combined
      real(dp), allocatable, target :: blocks(:, :)
      real(dp) :: last(size(s%y)), level, low, high
      type(scatterplot) :: p
      type(progress_record) :: state
      integer :: neighbours

      neighbours = int(report%neighbors)
      low = x(s%rows(1), 1)
      high = x(s%rows(size(s%rows)), 1)
      if (.not. is_ordinary(high/2 - low/2, 1e10_dp)) report%outcome = OUTCOME_LEFT_OVER
      if (report%outcome /= OUTCOME_DONE) return
      if (.not. (s%same_points .and. allocated(cache%points))) call prepare()
      level = level_of(s%y, s%w)
      centred = s%y - level
      do while (report%outcome == OUTCOME_DONE)
         select case (next_step(plan, cache%points, s%y, s%w, cache%sequence, last, cache%work, &
                                state, report))
         case (REQUEST_NOTHING)
            exit
         case (REQUEST_FIT_PLAINLY)
            combined = 1
            call apply_prior(s%w, 0, size(combined), combined)
            call smooth()
         case (REQUEST_REFIT, REQUEST_TRY_TO_REFIT)
            combined = cache%work(:, COLUMN_ASKED)
            call smooth()
         case (REQUEST_KEEP)
            call keep()
         end select
         if (cache%ear%heard) report%outcome = OUTCOME_INTERRUPTED
      end do

   contains

      subroutine prepare()
         integer :: anchors(size(s%y)), n, m, i
         logical :: merged

         n = size(s%y)
         cache = lowess_cache(ear=cache%ear)
         cache%points = x(s%rows, :)
         cache%sequence = [(i, i=1, n)]
         allocate (cache%work(n, COLUMN_COUNT))
         associate (points => cache%points(:, 1))
            if (plan%rule /= RULE_STATSMODELS) merged = merge_near_ties(points, neighbours)
            call choose_anchors(points, merge(-delta*(points(n) - points(1)), delta, delta < 0), &
                                plan%rule == RULE_STATSMODELS, anchors, m)
            cache%anchors = anchors(:m)
            cache%sites = points(cache%anchors)
         end associate
      end subroutine

      subroutine smooth()
         real(dp) :: at_sites(size(cache%sites))
         integer :: rows

         call make_blocks(cache%points(:, 1), centred, combined, neighbours, rows, blocks)
         p = scatterplot(cache%points(:, 1), centred, combined, s%w, blocks, neighbours, rows, &
                         plan%rule == RULE_STATSMODELS)
         ! A fit at every point must have the bits of a prediction there.
         if (delta /= 0 .and. worth_a_table(size(at_sites), neighbours)) then
            if (.not. allocated(cache%table)) then
               allocate (cache%table)
               call tabulate_lines(p, cache%sites, cache%table)
            end if
            call fit_lines_from_table(p, cache%table, at_sites)
         else
            call fit_in_ranges(cache%sites, at_sites)
         end if
         call join_anchors(p%x, cache%anchors, at_sites + level, last)
      end subroutine

      subroutine fit_in_ranges(sites, found)
         real(dp), contiguous, intent(in) :: sites(:)
         real(dp), intent(out) :: found(:)
         integer :: first, final

         do first = 1, size(sites), fits_per_range(neighbours)
            final = first + min(fits_per_range(neighbours) - 1, size(sites) - first)
            if (interrupted(cache%ear)) found(first:final) = 0
            if (.not. cache%ear%heard) call fit_lines(p, sites(first:final), found(first:final))
         end do
      end subroutine

      subroutine keep()
         real(dp) :: filled(size(s%gaps))

         call measure_joins(p, cache%anchors, last, level, report%join_miss, report%join_noise)
         if (size(robust) > 0) robust(s%rows) = cache%work(:, COLUMN_ROBUST)
         if (size(values) > 0) call predict(z(:, 1), plan%extrapolate, values, report%new_points)
         if (size(fitted) > size(last)) fitted = NOT_A_NUMBER
         if (size(fitted) > 0) fitted(s%rows) = last
         if (min(size(fitted), size(s%gaps)) == 0 .or. plan%fill == FILL_NONE) return
         call predict(x(s%gaps, 1), plan%fill == FILL_ALL, filled, report%fills)
         fitted(s%gaps) = filled
      end subroutine

      subroutine predict(at, extrapolate, found, reading)
         real(dp), intent(in) :: at(:)
         logical, intent(in) :: extrapolate
         real(dp), contiguous, intent(out) :: found(:)
         type(reading_record), intent(out) :: reading
         logical :: wanted(size(at))

         wanted = (at >= low .and. at <= high) .or. (extrapolate .and. at == at)
         call fit_in_ranges(pack(at, wanted), found(:count(wanted)))
         found = unpack(found + level, wanted, NOT_A_NUMBER)
         if (any(wanted .and. .not. abs(found) < 1e300_dp)) report%outcome = OUTCOME_LEFT_OVER
         reading = reading_of(found, merge(max(low - at, at - high), 0.0_dp, at == at) &
                              /max(high - low, tiny(low)))
         if (has_steps(p%x, neighbours, at)) reading%notes = NOTE_STAIRCASE
      end subroutine

   end subroutine

end module
