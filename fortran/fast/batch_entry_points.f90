! What Python calls (see loessf.pyf) for whole fits to many series, or to one small one. A job (see
! gathering) says where its series is in x, y and w, and its new points in z.

!> Jobs first..last by loess. `options` is the form (see make_model) after eleven numbers, in this
!> order: those of a recipe, of a style, and whether there are weights. `wanted` has a bit for each
!> array of results to fill; `description` is that of the last job's surface.
subroutine fit_jobs(options, jobs, spans, first, last, n, x, y, w, m, z, wanted, reports, fitted, &
                    robust, values, variances, room, description)
   use basics
   use gathering
   use geometry
   use records, only: RECORD_FIELDS
   use smoothers
   use whole_fits
   implicit none
   integer, intent(in) :: options(*), first, last, n, m, wanted, room
   integer(int64), intent(in) :: jobs(JOB_FIELDS, *)
   real(dp), intent(in) :: spans(*), x(n, options(12)), y(*), w(*), z(m, options(12))
   real(dp), intent(inout) :: reports(RECORD_FIELDS, *), fitted(*), robust(*), values(*), &
                              variances(*), description(room)
   type(recipe) :: how
   type(workshop), target :: shop
   type(series) :: s
   integer :: j, status

   how = recipe(options(1), options(2), options(3) /= 0, options(4) /= 0, options(5) /= 0, &
                options(6) /= 0)
   shop%blank%style = style(options(7) /= 0, options(8) /= 0, options(9) /= 0, options(10) /= 0)
   shop%blank%m = make_model(options(12))
   do j = first, last
      associate (job => jobs(:, j), rows => jobs(ROW_COUNT, j), points => jobs(POINT_COUNT, j), &
                 at => jobs(Y_AT, j), to => jobs(RESULTS_AT, j))
         associate (own_x => x(job(X_AT) + 1:job(X_AT) + rows, :))
            reports(:, j) = 0
            status = gather_series(own_x, y(at + 1:at + rows), &
                                   w(job(W_AT) + 1:job(W_AT) + rows*options(11)), job(X_AT), s)
            if (status == DONE) then
               status = fit_series(how, job, spans(j), own_x, s, &
                                   z(job(Z_AT) + 1:job(Z_AT) + points, :), &
                                   shop, reports(:, j), &
                                   fitted(at + 1:at + rows*ibits(wanted, 0, 1)), &
                                   robust(at + 1:at + rows*ibits(wanted, 1, 1)), &
                                   values(to + 1:to + points*ibits(wanted, 2, 1)), &
                                   variances(to + 1:to + points*ibits(wanted, 3, 1)))
            else if (allocated(shop%smoother)) then
               deallocate (shop%smoother)  ! the next series may have the rows of this one
            end if
         end associate
      end associate
      if (status == DONE .and. room > 0) then
         if (.not. describe_surface(shop%smoother, description)) status = LEFT_OVER
      end if
      reports(1, j) = status
   end do
end subroutine

!> The same by LOWESS. `options` are those of a lowess_recipe, and whether there are weights.
subroutine lowess_jobs(options, jobs, delta, first, last, x, y, w, z, wanted, reports, fitted, &
                       robust, values)
   use basics
   use gathering
   use records, only: RECORD_FIELDS
   use whole_lowess
   implicit none
   integer, intent(in) :: options(6), first, last, wanted
   integer(int64), intent(in) :: jobs(JOB_FIELDS, *)
   real(dp), intent(in) :: delta, x(*), y(*), w(*), z(*)
   real(dp), intent(inout) :: reports(RECORD_FIELDS, *), fitted(*), robust(*), values(*)
   type(lowess_recipe) :: how
   type(lowess_workshop) :: shop
   type(series), target :: s
   integer :: j, status

   how = lowess_recipe(options(1), options(2), options(3) /= 0, options(4) /= 0, options(5) /= 0)
   do j = first, last
      associate (job => jobs(:, j), rows => jobs(ROW_COUNT, j), points => jobs(POINT_COUNT, j), &
                 at => jobs(Y_AT, j), to => jobs(RESULTS_AT, j))
         associate (own_x => x(job(X_AT) + 1:job(X_AT) + rows))
            reports(:, j) = 0
            status = gather_series(reshape(own_x, [rows, 1_int64]), y(at + 1:at + rows), &
                                   w(job(W_AT) + 1:job(W_AT) + rows*options(6)), job(X_AT), s)
            if (status == DONE) then
               status = smooth_series(how, min(int(job(NEIGHBOURS)), size(s%y)), delta, own_x, s, &
                                      z(job(Z_AT) + 1:job(Z_AT) + points), shop, reports(:, j), &
                                      fitted(at + 1:at + rows*ibits(wanted, 0, 1)), &
                                      robust(at + 1:at + rows*ibits(wanted, 1, 1)), &
                                      values(to + 1:to + points*ibits(wanted, 2, 1)))
            end if
         end associate
      end associate
      if (status /= DONE) shop = lowess_workshop()  ! the next series may have the rows of this one
      reports(1, j) = status
   end do
end subroutine

!> Series first..last of m through one smoother (see products), `staged` of them at a time.
subroutine smooth_series_alike(n, inner, rows, entries, w, m, first, last, y, steps, copied, &
                               staged, work, copy, fitted, found)
   use basics
   use evidence, only: FIT_FIELDS
   use products
   implicit none
   integer, intent(in) :: n, inner, rows(*), m, first, last, copied, staged
   integer(int64), intent(in) :: steps(2)  !< in y, to the next series and to the next row
   real(dp), intent(in) :: entries(*), w(n), y(0:*)
   real(dp), intent(inout) :: work(PANEL, 0:*), copy(n, *), fitted(n, m), found(m, FIT_FIELDS)
   real(dp) :: measured(PANEL, FIT_FIELDS)
   integer :: start, j, filled, at, middle, fit

   middle = staged/PANEL*n
   fit = middle + inner + 1
   do start = first, last, staged
      call take_series(n, min(staged, last - start + 1), y((start - 1)*steps(1)), steps(2), &
                       steps(1), work)
      do j = start, min(start + staged - 1, last), PANEL
         filled = min(PANEL, last - j + 1)
         at = (j - start)/PANEL*n
         if (copied /= 0) call give_series(n, filled, work(1, at), copy(1, j))
         call smooth_panel(n, inner, rows, entries, w, work(1, at), work(1, middle), work(1, fit), &
                           measured)
         call give_series(n, filled, work(1, at), fitted(1, j))
         found(j:j + filled - 1, :) = measured(:filled, :)
      end do
   end do
end subroutine
