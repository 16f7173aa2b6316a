! What Python calls (see loessf.pyf) for whole fits, to many series or to one.

!> Jobs first..last, by loess or LOWESS, in line. A job says where its series is in x, y and w, and
!> its new points in z. An array of results is filled if its length is given as positive. The last
!> four arrays take the surface of a single loess fit.
subroutine fit_jobs(plan, jobs, spans, delta, known, first, last, n, x, y, w, m, z, reports, &
                    nfitted, fitted, nrobust, robust, nvalues, values, nvariances, variances, &
                    room, vertex_values, box, axes, cuts)
   use basics
   use gathering
   use interrupts
   use loess_in_line
   use lowess_in_line
   use records
   implicit none
   type(plan_record), intent(in) :: plan
   type(job_record), intent(in) :: jobs(*)
   type(statistics_record), intent(in) :: known  !< see fit_series
   integer, intent(in) :: first, last, n, m, nfitted, nrobust, nvalues, nvariances, room
   real(dp), intent(in) :: spans(*), delta, x(n, plan%form%d), y(*), w(*), z(m, plan%form%d)
   type(report_record), intent(inout) :: reports(*)
   real(dp), intent(inout) :: fitted(*), robust(*), values(*), variances(*), vertex_values(room), &
                              box(plan%form%d, 2), cuts(*)
   integer, intent(inout) :: axes(*)
   type(loess_cache), target :: for_loess
   type(lowess_cache), target :: for_lowess
   type(series), target :: s
   integer :: j

   do j = first, last
      call fit_job(jobs(j), spans(j), reports(j))
      if (interrupted(for_loess%ear) .or. for_lowess%ear%heard) return
   end do
   if (room == 0 .or. reports(last)%outcome /= OUTCOME_DONE) return
   associate (sm => for_loess%smoother)
      box = sm%bounds(:, :, 1)
      axes(:sm%cells) = sm%axis
      cuts(:sm%cells) = sm%cuts(:sm%cells)
   end associate

contains

   subroutine fit_job(job, span, report)
      type(job_record), intent(in) :: job
      real(dp), intent(in) :: span
      type(report_record), intent(out) :: report

      associate (own_x => x(job%x_at + 1:job%x_at + job%rows, :), &
                 own_z => z(job%z_at + 1:job%z_at + job%points, :), &
                 own_w => w(max(job%w_at, 0_int64) + 1:merge(job%w_at + job%rows, 0_int64, &
                                                             job%w_at >= 0)), &
                 own_fitted => fitted(job%y_at + 1:job%y_at + job%rows*min(nfitted, 1)), &
                 own_robust => robust(job%y_at + 1:job%y_at + job%rows*min(nrobust, 1)), &
                 own_values => values(job%values_at + 1:job%values_at + job%points*min(nvalues, 1)))
         report%outcome = gather_series(plan, own_x, y(job%y_at + 1:job%y_at + job%rows), own_w, &
                                        job%x_at, s)
         if (report%outcome == OUTCOME_DONE) then
            report%n = size(s%y)
            report%weighted = s%weighted
            report%counted = s%weighted
            report%neighbors = min(int(job%neighbors), size(s%y))
            report%span = span
            if (plan%lowess) then
               call smooth_series(plan, delta, own_x, s, own_z, for_lowess, report, own_fitted, &
                                  own_robust, own_values)
            else
               call fit_series(plan, job, known, own_x, s, own_z, for_loess, report, own_fitted, &
                               own_robust, own_values, variances(job%values_at + 1:job%values_at &
                                                                 + job%points*min(nvariances, 1)), &
                               vertex_values)
            end if
         end if
      end associate
      if (report%outcome == OUTCOME_DONE) return
      ! The next series may have the points of this one, for which nothing was prepared.
      for_loess = loess_cache(ear=for_loess%ear)
      for_lowess = lowess_cache(ear=for_lowess%ear)
   end subroutine

end subroutine

!> Series first..last of m through one smoother (see products). They are copied into panels,
!> `staged` of them at a time, and fitted while those are in the cache.
subroutine smooth_series_alike(n, inner, rows, entries, w, m, first, last, y, steps, staged, work, &
                               panels, fitted, found)
   use basics
   use products
   use records
   implicit none
   integer, intent(in) :: n, inner, rows(*), m, first, last, staged
   integer(int64), intent(in) :: steps(2)  !< in y, to the next series and to the next row
   real(dp), intent(in) :: entries(*), w(n), y(0:*)
   real(dp), intent(inout) :: work(PANEL, 0:*), panels(PANEL, n, 0:*), fitted(n, m)
   type(spread_record), intent(inout) :: found(m)
   type(spread_record) :: measured(PANEL)
   integer :: start, j, filled

   do start = first, last, staged
      call take_series(n, min(staged, last - start + 1), y((start - 1)*steps(1)), steps(2), &
                       steps(1), panels(1, 1, (start - 1)/PANEL))
      do j = start, min(start + staged - 1, last), PANEL
         filled = min(PANEL, last - j + 1)
         call smooth_panel(n, inner, rows, entries, w, panels(1, 1, (j - 1)/PANEL), work, &
                           work(1, n), work(1, n + inner + 1), measured)
         call give_series(n, filled, work, fitted(1, j))
         found(j:j + filled - 1) = measured(:filled)
      end do
   end do
end subroutine

!> The m series of some panels, one after another.
subroutine unpack_panels(n, m, panels, y)
   use basics
   use products
   use records
   implicit none
   integer, intent(in) :: n, m
   real(dp), intent(in) :: panels(PANEL, n, 0:*)
   real(dp), intent(out) :: y(n, m)
   integer :: j

   do j = 1, m, PANEL
      call give_series(n, min(PANEL, m - j + 1), panels(1, 1, (j - 1)/PANEL), y(1, j))
   end do
end subroutine
