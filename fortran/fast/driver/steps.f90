!> The steps of a fit, for loess and LOWESS: the plain fit, its statistics, the robust passes, the
!> scale and the second opinion. This is the only statement of them.
!>
!> They go by reverse communication. next_step says what it needs, and its caller does that with
!> any smoother: loessf/engines/steps.py with an engine, and the in_line modules without Python.
module steps
   use basics
   use evidence
   use records
   use reweighting
   use serial, only: whitened_squares
   implicit none
   private
   public :: next_step

   !> The stages, in their order. A fit skips those that it does not need.
   integer, parameter :: PLAIN_FIT = 0, STATISTICS = 1, ROUGH_STATISTICS = 2, FIRST_SCALE = 3, &
                         ROBUST_PASSES = 4, CROSS_VALIDATION = 5, LEFT_OUT_SQUARES = 6, &
                         PSEUDOVALUES_FIT = 7, ROBUST_SCALE = 8, SECOND_OPINION = 9, &
                         SAFE_PASSES = 10, FINISHED = 11

   !> Up to this many rows the exact statistics are always cheap.
   integer, parameter :: CHEAP_TO_BE_EXACT = 2000
   !> For each row, the degrees of freedom that are only rounding.
   real(dp), parameter :: NO_FREEDOM = 1e-12_dp

   external :: ehg196, lowesa, residual_squares

contains

   !> Returns a request (see records). Meet it, and call again, until nothing is requested.
   integer function next_step(plan, x, y, w, sequence, fitted, work, state, report) result(request)
      type(plan_record), intent(in) :: plan
      real(dp), intent(in) :: x(:, :)  !< the complete rows, in the smoother's coordinates
      real(dp), contiguous, intent(in) :: y(:), w(:)  !< w may be empty
      integer, contiguous, intent(in) :: sequence(:)  !< for robust passes or to whiten
      real(dp), contiguous, intent(in) :: fitted(:)  !< by the last request for a fit
      real(dp), intent(inout) :: work(size(y), COLUMN_COUNT)
      type(progress_record), intent(inout) :: state
      !> It starts with the counts of rows and neighbours, and the span.
      type(report_record), intent(inout) :: report
      integer :: stage, neighbours
      logical :: robust

      robust = plan%fits /= 1
      neighbours = int(report%neighbors)
      request = REQUEST_NOTHING
      do while (request == REQUEST_NOTHING .and. state%stage < FINISHED)
         stage = int(state%stage)
         state%stage = stage + 1
         select case (stage)
         case (PLAIN_FIT)
            request = REQUEST_FIT_PLAINLY

         case (STATISTICS)
            report%plain = spread_of(y, w, fitted)
            report%last = report%plain
            request = start_statistics(plan, report)
            if (request /= REQUEST_FIND_LEVERAGES) state%stage = FIRST_SCALE

         case (ROUGH_STATISTICS)
            call set_rough_statistics(work(:, COLUMN_LEVERAGES), report)

         case (FIRST_SCALE)
            if (min(report%statistics%delta1, report%statistics%delta2) > NO_FREEDOM*report%n) then
               report%s = scale_of(y, fitted, report%plain)
               if (robust) work(:, COLUMN_PLAIN) = fitted
               if (robust) work(:, COLUMN_ROBUST) = 1
            else
               call give_up(OUTCOME_INTERPOLATES)
            end if

         case (ROBUST_PASSES)
            request = REQUEST_KEEP
            if (robust) then
               if (refits(plan%rule, plan%fits, fitted, COLUMN_ROBUST)) then
                  request = REQUEST_REFIT
               else if (.not. plan%values_only) then
                  call weigh(COLUMN_ROBUST, fitted, report%last, report%rejections)
               end if
            end if

         case (CROSS_VALIDATION)
            if (plan%cross_validate) request = REQUEST_FIND_LEVERAGES
            if (plan%values_only) state%stage = FINISHED

         case (LEFT_OUT_SQUARES)
            if (plan%cross_validate) report%left_out = left_out(work(:, COLUMN_LEVERAGES))
            if (plan%whiten) report%whitened = whitened()
            if (.not. robust) state%stage = FINISHED

         case (PSEUDOVALUES_FIT)
            if (wants_second_opinion(plan, report)) work(:, COLUMN_KEPT) = fitted
            state%stage = SECOND_OPINION
            if (plan%lowess) then
               report%s = scale_of(y, fitted, report%last)
            else
               call start_robust_scale(work(:, COLUMN_ASKED))
            end if

         case (ROBUST_SCALE)
            associate (pseudo => work(:, COLUMN_ASKED))
               report%s = scale_of(pseudo, fitted, spread_of(pseudo, w, fitted))
            end associate

         case (SECOND_OPINION)
            state = progress_record(FINISHED)
            if (wants_second_opinion(plan, report)) then
               work(:, COLUMN_SAFE_ROBUST) = 1
               stage = SAFE_PASSES
               call go_on_safely(work(:, COLUMN_PLAIN))
            end if

         case (SAFE_PASSES)
            if (fitted(1) == fitted(1)) then
               call go_on_safely(fitted)
            else
               report%second%difference = NOT_A_NUMBER
            end if
         end select
      end do

   contains

      subroutine give_up(outcome)
         integer, intent(in) :: outcome

         report%outcome = outcome
         state%stage = FINISHED
      end subroutine

      !> Whether the passes need another fit, after which this stage comes again.
      logical function refits(rule, fits, last, weights_column)
         integer, intent(in) :: rule, fits, weights_column
         real(dp), contiguous, intent(in) :: last(:)

         refits = another_pass(rule, fits, neighbours, max(2, plan%tau), x, y, w, sequence, &
                               last, work(:, COLUMN_PREVIOUS), work(:, weights_column), &
                               work(:, COLUMN_ASKED), state%passes)
         if (refits) state%stage = stage
      end function

      subroutine weigh(weights_column, last, its_spread, rejections)
         integer, intent(in) :: weights_column
         real(dp), contiguous, intent(in) :: last(:)
         type(spread_record), intent(out) :: its_spread
         type(rejections_record), intent(out) :: rejections

         its_spread = spread_of(y, w, last)
         rejections = rejections_of(x, y, w, sequence, work(:, COLUMN_PLAIN), last, &
                                    work(:, weights_column), neighbours, state%passes)
      end subroutine

      !> s, from the residuals of a response about a fit.
      real(dp) function scale_of(response, centre, their_spread) result(s)
         real(dp), contiguous, intent(in) :: response(:), centre(:)
         type(spread_record), intent(in) :: their_spread

         s = their_spread%rss
         if (plan%rule == RULE_NETLIB) then
            call residual_squares(size(y), response, centre, size(w), w, s)
         end if
         s = sqrt(s/report%statistics%delta1)
      end function

      subroutine start_robust_scale(pseudo)
         real(dp), contiguous, intent(out) :: pseudo(:)
         real(dp), allocatable :: zeros(:)

         if (.not. pseudovalues(plan%rule, y, w, fitted, work(:, COLUMN_ROBUST), &
                                report%rejections%scale, pseudo)) then
            allocate (zeros(size(y)), source=0.0_dp)
            report%s = scale_of(pseudo, zeros, spread_of(pseudo, w, zeros))
         else if (all(abs(pseudo) <= huge(pseudo))) then
            request = REQUEST_FIT_PSEUDOVALUES
            state%stage = ROBUST_SCALE
         else
            call give_up(OUTCOME_SCALE_OVERFLOWS)
         end if
      end subroutine

      !> The passes of the second opinion, which are those of "auto".
      subroutine go_on_safely(last)
         real(dp), contiguous, intent(in) :: last(:)
         type(spread_record) :: safe
         type(rejections_record) :: rejections

         if (refits(RULE_OURS, UNTIL_SETTLED, last, COLUMN_SAFE_ROBUST)) then
            request = REQUEST_TRY_TO_REFIT
            return
         end if
         call weigh(COLUMN_SAFE_ROBUST, last, safe, rejections)
         report%second = second_opinion_record(largest_change(w, last, work(:, COLUMN_KEPT)), &
                                               safe%least, safe%most, rejections%scale, &
                                               rejections%worst, &
                                               gain_over(work(:, COLUMN_KEPT), last, rejections))
      end subroutine

      pure real(dp) function gain_over(kept, safe, its) result(gain)
         real(dp), intent(in) :: kept(:), safe(:)
         type(rejections_record), intent(in) :: its
         real(dp), parameter :: WILD = 100  !< scales
         real(dp) :: changes(size(y))

         changes = merge((y - kept)**2 - (y - safe)**2, 0.0_dp, abs(y - safe) <= WILD*its%scale)
         if (size(w) > 0) changes = merge(changes, 0.0_dp, w > 0)
         gain = sum(changes)
      end function

      !> That of span="ar1", which is undefined for tied x.
      real(dp) function whitened() result(total)
         real(dp), allocatable :: residuals(:)
         integer, allocatable :: rows(:)

         allocate (rows, source=sequence)
         if (size(w) > 0) rows = pack(rows, w(rows) > 0)
         residuals = y(rows) - fitted(rows)
         if (size(w) > 0) residuals = residuals*sqrt(w(rows))
         total = whitened_squares(residuals)
         if (any(x(rows(2:), 1) == x(rows(:size(rows) - 1), 1))) total = huge(total)
      end function

      !> The weighted sum of the squared leave-one-out residuals.
      real(dp) function left_out(leverages) result(total)
         real(dp), intent(in) :: leverages(:)
         real(dp), allocatable :: squares(:)

         total = huge(total)
         if (any(abs(1 - leverages) < 1e-10_dp)) return
         squares = ((y - fitted)/(1 - leverages))**2
         if (size(w) > 0) squares = merge(w*squares, 0.0_dp, w > 0)
         total = sum(squares)
      end function

   end function

   !> Sets the statistics by the approximation, or else requests what is needed in its place.
   integer function start_statistics(plan, report) result(request)
      type(plan_record), intent(in) :: plan
      type(report_record), intent(inout) :: report

      request = REQUEST_NOTHING
      associate (found => report%statistics, trace => report%statistics%leverages%trace, &
                 n => report%counted)
         if (plan%lowess .or. plan%values_only) then
            found = statistics_record(leverages_record(), n, n)
            return
         end if
         if (.not. plan%exact_statistics) then
            if (.not. plan%exact_trace) then
               found%leverages = leverages_record(0, 0, 1)
               call ehg196(plan%tau, plan%form%d, report%span, trace)
            end if
            call lowesa(trace, int(n), plan%form%d, plan%tau, 0, found%delta1, found%delta2)
            ! The empirical formula fails for fits that come close to interpolating.
            if (plan%tau < n .and. trace > 0 .and. trace < n*(1 - 1e-9_dp) .and. &
                found%delta1 > NO_FREEDOM*n .and. found%delta2 > NO_FREEDOM*n) return
         end if
      end associate
      request = merge(REQUEST_FIND_EXACT_STATISTICS, REQUEST_FIND_LEVERAGES, &
                      plan%exact_statistics .or. report%n <= CHEAP_TO_BE_EXACT)
   end function

   !> Those of a projection with the same trace.
   subroutine set_rough_statistics(leverages, report)
      real(dp), contiguous, intent(in) :: leverages(:)
      type(report_record), intent(inout) :: report

      associate (found => report%statistics, trace => report%statistics%leverages%trace, &
                 n => report%counted)
         found%leverages = summary_of(leverages)
         if (trace > 0 .and. trace < n*(1 + 1e-6_dp)) then
            found%delta1 = n - trace
            report%notes = ior(int(report%notes), NOTE_ROUGH_STATISTICS)
         else  ! the blending is unsound, as the judge will say
            found%delta1 = n - min(trace, 0.0_dp)
         end if
         found%delta2 = found%delta1
      end associate
   end subroutine

   !> Whether a wild value may have spoilt the first fit beyond the passes' repair, so that they
   !> are worth making again from a safe start. It errs on the side of yes: the judge decides.
   pure logical function wants_second_opinion(plan, report) result(wanted)
      type(plan_record), intent(in) :: plan
      type(report_record), intent(in) :: report
      !> In scales, a residual that could move the first fit by a scale. It grows with the
      !> neighbourhood, in which one value has ever less say.
      real(dp), parameter :: GROSS_RESIDUAL = 100, FOR_EACH_NEIGHBOUR = 1
      !> The same for the range of y in ranges of its bulk, for when the scale is spoilt too.
      real(dp), parameter :: GROSS_RANGE = 20, RANGE_FOR_EACH_NEIGHBOUR = 0.2_dp
      !> In scales, a last pass that moved the fit across the whole width of the bisquare.
      real(dp), parameter :: STILL_MOVING = 6

      associate (found => report%rejections, last => report%last, q => report%neighbors)
         wanted = found%worst > found%scale*(GROSS_RESIDUAL + FOR_EACH_NEIGHBOUR*q) &
                  .or. last%high - last%low > &
                  found%bulk*(GROSS_RANGE + RANGE_FOR_EACH_NEIGHBOUR*q) &
                  .or. found%moved > STILL_MOVING*found%scale .or. found%drift > 0 &
                  .or. found%stretch%rows > 0 &
                  .or. last%most - last%least > 2*(last%high - last%low)
         wanted = wanted .and. plan%fits /= UNTIL_SETTLED  ! which starts safely anyway
      end associate
   end function

end module
