!> A whole loess fit to one series of a batch: the steps of loessf/model/driver.py.
module whole_fits
   use basics
   use evidence
   use gathering
   use queries
   use records
   use reweighting
   use smoothers
   implicit none
   private
   public :: fit_series, describe_surface

   !> What all the jobs of a call have in common.
   type, public :: recipe
      integer :: fits  !< in all, or UNTIL_SETTLED
      integer :: tau
      logical :: exact_trace, cross_validate, extrapolate
      logical :: second_opinion  !< report on the fit from a safe start, and its distance
   end type

   !> What one series leaves for the next, which often has the same points.
   type, public :: workshop
      type(smoother) :: blank  !< with only the model and the style
      type(smoother), allocatable :: smoother
      integer :: built = LEFT_OVER
      logical :: has_leverages = .false.
      real(dp), allocatable :: leverages(:), weights(:)
      real(dp) :: statistics(TRACE:DELTAS + 1)
      integer(int64) :: asked(2) = -1  !< where the new points were, and how many
      type(query) :: query
      real(dp), allocatable :: variances(:)
   end type

   external :: ehg196, lowesa

contains

   !> Arrays of results may be empty. fitted and robust are as long as x; robust is set only in
   !> complete rows, and fitted is NaN in the others unless they lack only y.
   integer function fit_series(how, job, span, x, s, z, shop, record, fitted, robust, values, &
                               variances) result(status)
      type(recipe), intent(in) :: how
      integer(int64), intent(in) :: job(JOB_FIELDS)
      real(dp), intent(in) :: span, x(:, :), z(:, :)
      type(series), intent(inout) :: s  !< its y and w are put in the smoother's order
      type(workshop), target, intent(inout) :: shop
      real(dp), intent(inout) :: record(RECORD_FIELDS)
      real(dp), contiguous, intent(out) :: fitted(:), robust(:), values(:), variances(:)
      real(dp), dimension(size(s%y)) :: plain, last, weights, combined
      integer :: notes_there
      logical :: known, answered

      status = prepare(job, span, x, s, shop)
      if (status /= DONE) return
      associate (sm => shop%smoother, q => shop%query)
         if (sm%m%d > 1) s%y = s%y(sm%order)
         if (sm%m%d > 1 .and. size(s%w) > 0) s%w = s%w(sm%order)
         known = shop%has_leverages
         if (known) known = all(shop%weights == s%w)
         answered = known .and. all(shop%asked == job([Z_AT, POINT_COUNT]))
         call fit_plainly(how, s, known, size(variances) > 0 .and. .not. answered, shop, plain, &
                          record)
         if (size(values) > 0 .and. .not. answered) then
            call place(sm, z, how%extrapolate, q)
            if (size(variances) > 0) call variances_at(sm, q, s%y, s%w, variances)
            shop%variances = variances
         else if (size(variances) > 0) then
            variances = shop%variances
         end if
         shop%asked = job([Z_AT, POINT_COUNT])
         last = plain
         weights = 1
         if (how%fits /= 1) status = fit_robustly(how, s, sm, plain, last, weights, record)
         if (how%cross_validate) record(LEFT_OUT_SQUARES) = left_out(s, shop%leverages, last)
         if (.not. all(abs(sm%values) < 1e300_dp)) status = LEFT_OVER
         if (status /= DONE) return

         if (size(robust) > 0) robust(s%rows(sm%order)) = weights
         combined = weights
         call apply_prior(s%w, 0, sm%n, combined)
         if (size(values) > 0) then
            notes_there = 0
            call values_at(sm, q, s%y, combined, values, notes_there)
            record([OUTSIDE, QUERY_NOTES]) = [q%outside, notes_there]
            if (any(abs(values) >= 1e300_dp)) status = LEFT_OVER
         end if
         record(FILLS:FILLS + 1) = [huge(span), -huge(span)]
         if (size(fitted) == 0) return
         if (sm%n < size(fitted)) fitted = NOT_A_NUMBER
         fitted(s%rows(sm%order)) = last
         if (size(s%gaps) > 0) call fill_gaps(x, s, sm, combined, fitted, record(FILLS:FILLS + 2))
      end associate
   end function

   !> Builds the smoother, unless the last one will do.
   integer function prepare(job, span, x, s, shop) result(status)
      integer(int64), intent(in) :: job(JOB_FIELDS)
      real(dp), intent(in) :: span, x(:, :)
      type(series), intent(in) :: s
      type(workshop), target, intent(inout) :: shop
      logical :: same

      status = REFUSED
      same = s%same_rows .and. allocated(shop%smoother)
      if (same) same = shop%smoother%span == span .and. shop%smoother%bucket == job(BUCKET)
      if (.not. same) then
         if (allocated(shop%smoother)) deallocate (shop%smoother)
         if (job(NEIGHBOURS) <= count(shop%blank%m%wanted(:shop%blank%m%k))) return
         status = LEFT_OVER  ! the caller may have taken the rows for complete
         if (job(NEIGHBOURS) > size(s%rows)) return
         shop%smoother = shop%blank
         shop%smoother%neighbours = int(job(NEIGHBOURS))
         shop%smoother%bucket = int(job(BUCKET))
         shop%smoother%span = span
         shop%built = build_smoother(x(s%rows, :), shop%smoother)
         shop%has_leverages = .false.
      end if
      status = shop%built
   end function

   !> The first fit, and the statistics, which depend only on the points and their weights.
   subroutine fit_plainly(how, s, known, keep_operators, shop, fitted, record)
      type(recipe), intent(in) :: how
      type(series), intent(in) :: s
      logical, intent(in) :: known  !< the statistics are those of the series before
      logical, intent(in) :: keep_operators
      type(workshop), intent(inout) :: shop
      real(dp), contiguous, intent(out) :: fitted(:)
      real(dp), intent(inout) :: record(RECORD_FIELDS)

      associate (sm => shop%smoother, found => shop%statistics)
         if (how%fits == 1 .or. keep_operators .or. .not. known) then
            call smooth(sm, s%y, s%w, keep_operators .or. (how%exact_trace .and. .not. known), &
                        fitted)
         end if
         if (.not. known) then
            shop%has_leverages = .true.
            shop%weights = s%w
            if (how%exact_trace) then
               shop%leverages = fitted
               call find_leverages(sm, s%w, shop%leverages)
               found(TRACE:TRACE + 2) = weigh_leverages(shop%leverages)
            else
               found(TRACE + 1:TRACE + 2) = [0, 1]
               call ehg196(how%tau, sm%m%d, sm%span, found(TRACE))
            end if
            call lowesa(found(TRACE), s%weighted, sm%m%d, how%tau, 0, found(DELTAS), &
                        found(DELTAS + 1))
         end if
         ! Even after a first fit, so that the bits do not depend on the series before.
         if (how%fits /= 1 .and. (known .or. has_table(sm))) call smooth_again(sm, s%y, s%w, fitted)
         record(COMPLETE:NOTES) = [sm%n, s%weighted, iany(sm%status)]
         record(TRACE:DELTAS + 1) = found
      end associate
      call weigh_fit(s%y, s%w, fitted, record(PLAIN_AT))
      record(LAST_AT:REJECTIONS_AT - 1) = record(PLAIN_AT:LAST_AT - 1)
      record(SQUARES) = record(PLAIN_AT + RSS_FIELD - 1)
   end subroutine

   !> Leaves the smoother with the surface of the last pass.
   integer function fit_robustly(how, s, sm, plain, fitted, robust, record) result(status)
      type(recipe), intent(in) :: how
      type(series), intent(in) :: s
      type(smoother), intent(inout) :: sm
      real(dp), contiguous, intent(in) :: plain(:)
      real(dp), contiguous, intent(inout) :: fitted(:), robust(:)
      real(dp), intent(inout) :: record(RECORD_FIELDS)
      real(dp) :: state(STATE_FIELDS), pseudo(sm%n), other(sm%n), found(FIT_FIELDS), &
                  kept(0:sm%m%d, size(sm%sites, 1))

      status = DONE
      call run_passes(how%fits == UNTIL_SETTLED)
      record(NOTES) = ior(nint(record(NOTES)), iany(sm%status))
      if (how%second_opinion) then
         other = fitted
         fitted = plain
         robust = 1
         call run_passes(.true.)
         record(DIFFERENCE) = largest_change(s%w, fitted, other)
      end if
      call weigh_fit(s%y, s%w, fitted, record(LAST_AT))
      call weigh_rejections(sm%points, s%y, s%w, plain, fitted, robust, sm%neighbours, state, &
                            record(REJECTIONS_AT))
      if (how%second_opinion) return

      other = 0
      if (pseudovalues(OUR_RULE, s%y, s%w, fitted, robust, pseudo)) then
         if (.not. all(abs(pseudo) <= 1e100_dp)) status = LEFT_OVER
         if (status /= DONE) return
         kept = sm%values
         call smooth_again(sm, pseudo, s%w, other)
         call restore_surface(sm, kept)
      end if
      call weigh_fit(pseudo, s%w, other, found)
      record(SQUARES) = found(RSS_FIELD)

   contains

      subroutine run_passes(safe_start)
         logical, intent(in) :: safe_start
         real(dp) :: previous(sm%n), combined(sm%n)

         state = 0
         do while (another_pass(OUR_RULE, how%fits, safe_start, sm%neighbours, sm%points, s%y, &
                                s%w, fitted, previous, robust, combined, state))
            call smooth_again(sm, s%y, combined, fitted)
         end do
      end subroutine

   end function

   !> The weighted sum of the squared leave-one-out residuals.
   pure real(dp) function left_out(s, leverages, fitted) result(total)
      type(series), intent(in) :: s
      real(dp), intent(in) :: leverages(:), fitted(:)
      real(dp) :: squares(size(fitted))

      total = huge(total)
      if (any(abs(1 - leverages) < 1e-10_dp)) return
      squares = ((s%y - fitted)/(1 - leverages))**2
      call apply_prior(s%w, 0, size(squares), squares)
      total = sum(squares)
   end function

   !> found is the range of the values, and how far outside the data the farthest is.
   subroutine fill_gaps(x, s, sm, w, fitted, found)
      real(dp), intent(in) :: x(:, :)
      type(series), intent(in) :: s
      type(smoother), intent(inout) :: sm
      real(dp), contiguous, intent(in) :: w(:)
      real(dp), intent(inout) :: fitted(:)
      real(dp), intent(out) :: found(3)
      real(dp) :: values(size(s%gaps))
      type(query) :: q
      integer :: unused

      unused = 0
      call place(sm, x(s%gaps, :), .true., q)
      call values_at(sm, q, s%y, w, values, unused)
      fitted(s%gaps) = values
      found = [minval(values), maxval(values), q%farthest]
   end subroutine

   !> The numbers of cells and vertices, then the box, the axes, the cuts and the vertices' values.
   !> False if there is no room for that.
   logical function describe_surface(sm, description) result(fits)
      type(smoother), intent(in) :: sm
      real(dp), intent(out) :: description(:)
      integer :: at

      at = 2 + 2*sm%m%d + 2*sm%cells
      fits = at + size(sm%values) <= size(description)
      if (.not. fits) return
      description(:at) = [real(dp) :: sm%cells, size(sm%sites, 1), sm%bounds(:, :, 1), sm%axis, &
                          sm%cuts(:sm%cells)]
      description(at + 1:at + size(sm%values)) = [sm%values]
   end function

end module
