!> Meets the requests of a loess fit's steps without a return to Python, for one series of a batch.
module loess_in_line
   use basics
   use evidence, only: summary_of
   use exact_statistics
   use gathering
   use interrupts
   use queries
   use ranking, only: count_within
   use records
   use smoothers
   use steps
   implicit none
   private
   public :: fit_series

   !> What one series leaves for the next, which often has the same points and weights.
   type, public :: loess_cache
      type(smoother), allocatable :: smoother
      integer :: built = OUTCOME_LEFT_OVER
      integer, allocatable :: sequence(:)
      real(dp), allocatable :: work(:, :), weights(:)
      !> Each is known for those weights if it is allocated.
      real(dp), allocatable :: leverages(:), variances(:)
      type(leverages_record) :: summary
      type(statistics_record), allocatable :: exact
      integer(int64) :: placed(2) = -1  !< where the new points were, and how many
      type(query) :: query
      type(listener) :: ear
   end type

contains

   !> Arrays of results may be empty.
   subroutine fit_series(plan, job, known, x, s, z, cache, report, fitted, robust, values, &
                         variances, vertex_values)
      type(plan_record), intent(in) :: plan
      type(job_record), intent(in) :: job
      !> The exact statistics of a series that has every located row, unless they are 0.
      type(statistics_record), intent(in) :: known
      real(dp), intent(in) :: x(:, :), z(:, :)
      type(series), intent(inout) :: s  !< its y and w are put in the smoother's order
      type(loess_cache), target, intent(inout) :: cache
      type(report_record), intent(inout) :: report  !< it starts as next_step wants it
      !> As long as x. In an incomplete row robust is left as it is, and fitted is NaN unless the
      !> row lacks only y.
      real(dp), contiguous, intent(inout) :: fitted(:), robust(:)
      real(dp), contiguous, intent(inout) :: values(:), variances(:)  !< at z
      real(dp), contiguous, intent(inout) :: vertex_values(:)  !< and slopes, if there is room
      real(dp) :: last(size(s%y))
      type(progress_record) :: state

      report%outcome = prepare(plan, job, report%span, x, s, cache)
      if (report%outcome /= OUTCOME_DONE) return
      associate (sm => cache%smoother, asked => cache%work(:, COLUMN_ASKED))
         do while (report%outcome == OUTCOME_DONE)
            select case (next_step(plan, sm%points, s%y, s%w, cache%sequence, last, cache%work, &
                                   state, report))
            case (REQUEST_NOTHING)
               exit
            case (REQUEST_FIT_PLAINLY)
               call fit_plainly(sm)
            case (REQUEST_FIND_EXACT_STATISTICS)
               call find_exact_statistics(sm)
            case (REQUEST_FIND_LEVERAGES)
               call need_leverages(sm)
               cache%work(:, COLUMN_LEVERAGES) = cache%leverages
            case (REQUEST_REFIT, REQUEST_TRY_TO_REFIT)
               call smooth_again(sm, s%y, asked, .false., last)
               report%passing_notes = ior(int(report%passing_notes), iany(sm%status))
            case (REQUEST_FIT_PSEUDOVALUES)
               call smooth_again(sm, asked, s%w, .true., last)
            case (REQUEST_KEEP)
               call keep(sm)
            end select
            if (count_within(size(sm%values), sm%values, -1e300_dp, 1e300_dp) < size(sm%values)) &
               report%outcome = OUTCOME_LEFT_OVER
            if (sm%ear%heard) report%outcome = OUTCOME_INTERRUPTED
         end do
      end associate

   contains

      subroutine fit_plainly(sm)
         type(smoother), intent(inout) :: sm
         logical :: first

         first = .not. sm%has_operators .and. (plan%exact_trace .or. size(variances) > 0)
         if (first .or. plan%fits == 1) call smooth(sm, s%y, s%w, first, last)
         ! Even after a first fit, so that the bits do not depend on the series before.
         if (plan%fits /= 1 .and. (has_table(sm) .or. .not. first)) then
            call smooth_again(sm, s%y, s%w, .true., last)
         end if
         report%notes = iany(sm%status)
         if (plan%exact_trace) call need_leverages(sm)
         if (plan%exact_trace) report%statistics%leverages = cache%summary
      end subroutine

      subroutine need_leverages(sm)
         type(smoother), intent(inout) :: sm

         if (allocated(cache%leverages)) return
         allocate (cache%leverages(sm%n))
         call find_leverages(sm, s%w, cache%leverages)
         cache%summary = summary_of(cache%leverages)
      end subroutine

      subroutine find_exact_statistics(sm)
         type(smoother), intent(inout) :: sm

         if (known%delta1 > 0 .and. size(s%rows) == size(s%located)) cache%exact = known
         if (.not. allocated(cache%exact)) then
            if (.not. is_quick_to_be_exact(sm)) report%outcome = OUTCOME_LEFT_OVER
            if (report%outcome /= OUTCOME_DONE) return
            cache%exact = exact_statistics_of(sm, s%w)
         end if
         associate (found => report%statistics)
            found%leverages%trace = cache%exact%leverages%trace
            found%delta1 = cache%exact%delta1
            found%delta2 = cache%exact%delta2
         end associate
      end subroutine

      subroutine keep(sm)
         type(smoother), intent(inout) :: sm
         real(dp), allocatable :: combined(:), filled(:)
         type(query) :: gaps
         integer :: places(sm%n)
         logical :: fills

         report%notes = ior(int(report%notes), iany(sm%status))
         places = s%rows
         if (plan%form%d > 1) places = s%rows(sm%order)
         if (size(robust) > 0) robust(places) = cache%work(:, COLUMN_ROBUST)
         if (size(vertex_values) > 0) then
            report%cells = sm%cells
            report%vertices = size(sm%values, 2)
            if (size(sm%values) > size(vertex_values)) report%outcome = OUTCOME_LEFT_OVER
            if (report%outcome /= OUTCOME_DONE) return
            vertex_values(:size(sm%values)) = [sm%values]
         end if
         if (size(fitted) > sm%n) fitted = NOT_A_NUMBER
         if (size(fitted) > 0) call scatter(sm%n, last, places, fitted)
         fills = min(size(fitted), size(s%gaps)) > 0 .and. plan%fill /= FILL_NONE
         if (size(values) == 0 .and. .not. fills) return

         combined = s%w
         if (plan%fits /= 1) then
            combined = cache%work(:, COLUMN_ROBUST)
            call apply_prior(s%w, 0, sm%n, combined)
         end if
         if (size(values) > 0) call read_new_points(sm, combined)
         if (.not. fills) return
         allocate (filled(size(s%gaps)))
         call place(sm, x(s%gaps, :), plan%fill == FILL_ALL, gaps)
         call values_at(sm, gaps, s%y, combined, filled, report%fills)
         fitted(s%gaps) = filled
         if (any(abs(filled) >= 1e300_dp)) report%outcome = OUTCOME_LEFT_OVER
      end subroutine

      subroutine read_new_points(sm, combined)
         type(smoother), intent(inout) :: sm
         real(dp), contiguous, intent(in) :: combined(:)

         if (any(cache%placed /= [job%z_at, job%points])) then
            cache%placed = [job%z_at, job%points]
            call place(sm, z, plan%extrapolate, cache%query)
            if (allocated(cache%variances)) deallocate (cache%variances)
         end if
         call values_at(sm, cache%query, s%y, combined, values, report%new_points)
         if (any(abs(values) >= 1e300_dp)) report%outcome = OUTCOME_LEFT_OVER
         if (size(variances) == 0) return
         if (.not. allocated(cache%variances)) then
            if (.not. has_room_for_shares(sm)) report%outcome = OUTCOME_LEFT_OVER
            if (report%outcome /= OUTCOME_DONE) return
            allocate (cache%variances(size(variances)))
            call variances_at(sm, cache%query, s%w, cache%variances)
         end if
         variances = cache%variances
      end subroutine

   end subroutine

   !> Builds the smoother unless the last one will do, and drops what no longer holds.
   integer function prepare(plan, job, span, x, s, cache) result(outcome)
      type(plan_record), intent(in) :: plan
      type(job_record), intent(in) :: job
      real(dp), intent(in) :: span, x(:, :)
      type(series), intent(inout) :: s
      type(loess_cache), target, intent(inout) :: cache
      logical :: same
      integer :: i

      same = s%same_points .and. allocated(cache%smoother)
      if (same) same = cache%smoother%span == span .and. cache%smoother%bucket == job%bucket
      if (.not. same) then
         cache = loess_cache(ear=cache%ear)
         allocate (cache%smoother, cache%sequence(size(s%y)), cache%work(size(s%y), COLUMN_COUNT))
         cache%smoother%ear => cache%ear
         cache%built = build_smoother(plan, job, span, x(s%rows, :), cache%smoother)
         do i = 1, merge(size(s%y), 0, cache%built == OUTCOME_DONE)
            cache%sequence(cache%smoother%order(i)) = i
         end do
      end if
      outcome = cache%built
      if (outcome /= OUTCOME_DONE) return
      if (plan%form%d > 1) s%y = s%y(cache%smoother%order)
      if (plan%form%d > 1 .and. size(s%w) > 0) s%w = s%w(cache%smoother%order)
      if (allocated(cache%weights)) then
         if (all(cache%weights == s%w)) return
      end if
      cache%weights = s%w
      cache%smoother%has_operators = .false.
      cache%smoother%has_shares = .false.
      if (allocated(cache%leverages)) deallocate (cache%leverages)
      if (allocated(cache%variances)) deallocate (cache%variances)
      if (allocated(cache%exact)) deallocate (cache%exact)
   end function

end module
