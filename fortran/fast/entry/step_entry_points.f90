! What Python calls (see loessf.pyf) to take the steps of a fit with an engine, and to measure a
! fit. With nw = 0 the weights are all 1.

subroutine take_step(plan, n, x, y, nw, w, ordered, sequence, fitted, work, state, report, request)
   use basics
   use records
   use steps
   implicit none
   type(plan_record), intent(in) :: plan
   integer, intent(in) :: n, nw, ordered, sequence(ordered)
   real(dp), intent(in) :: x(n, plan%form%d), y(n), w(nw), fitted(n)
   real(dp), intent(inout) :: work(n, COLUMN_COUNT)
   type(progress_record), intent(inout) :: state
   type(report_record), intent(inout) :: report
   integer, intent(out) :: request

   request = next_step(plan, x, y, w, sequence, fitted, work, state, report)
end subroutine

subroutine measure_fit(n, y, nw, w, fitted, found)
   use basics
   use evidence
   use records
   implicit none
   integer, intent(in) :: n, nw
   real(dp), intent(in) :: y(n), w(nw), fitted(n)
   type(spread_record), intent(out) :: found

   found = spread_of(y, w, fitted)
end subroutine

!> Of a fit whose passes are not known, with y in place of its plain fit.
subroutine measure_rejections(n, d, x, y, nw, w, sequence, fitted, robust, neighbours, found)
   use basics
   use evidence
   use records
   implicit none
   integer, intent(in) :: n, d, nw, sequence(n), neighbours
   real(dp), intent(in) :: x(n, d), y(n), w(nw), fitted(n), robust(n)
   type(rejections_record), intent(out) :: found

   found = rejections_of(x, y, w, sequence, y, fitted, robust, neighbours, passes_record())
end subroutine

subroutine find_stretch(n, d, x, y, nw, w, sequence, fitted, robust, fewest, found)
   use basics
   use records
   use stretches
   implicit none
   integer, intent(in) :: n, d, nw, sequence(n), fewest
   real(dp), intent(in) :: x(n, d), y(n), w(nw), fitted(n), robust(n)
   type(stretch_record), intent(out) :: found

   found = stretch_of(x, y, w, sequence, fitted, robust, fewest)
end subroutine

subroutine measure_points(m, values, beyond, found)
   use basics
   use evidence
   use records
   implicit none
   integer, intent(in) :: m
   real(dp), intent(in) :: values(m), beyond(m)
   type(reading_record), intent(out) :: found

   found = reading_of(values, beyond)
end subroutine
