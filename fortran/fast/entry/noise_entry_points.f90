! What Python calls (see loessf.pyf) for noise that runs together.

subroutine ar1_product(n, k, rho, columns, products)
   use basics
   use serial
   implicit none
   integer, intent(in) :: n, k
   real(dp), intent(in) :: rho(n - 1), columns(n, k)
   real(dp), intent(out) :: products(n, k)
   integer :: j

   do j = 1, k
      call apply_ar1(rho, columns(:, j), products(:, j))
   end do
end subroutine

subroutine whiten(n, r, squares)
   use basics
   use serial
   implicit none
   integer, intent(in) :: n
   real(dp), intent(in) :: r(n)
   real(dp), intent(out) :: squares

   squares = whitened_squares(r)
end subroutine

!> For each job, level_correlation of its complete rows with weight.
subroutine correlate_residuals(m, jobs, x, y, fitted, w, robust, correlations, levels)
   use basics
   use ordering
   use records
   use serial
   implicit none
   integer, intent(in) :: m, robust
   type(job_record), intent(in) :: jobs(m)
   real(dp), intent(in) :: x(*), y(*), fitted(*), w(*)
   real(dp), intent(out) :: correlations(m)
   integer, intent(out) :: levels(m)
   !> Of the largest fitted value: a residual this small has a sign that differs between routes.
   real(dp), parameter :: ROUNDING = 64*epsilon(1.0_dp)
   real(dp) :: least
   real(dp), allocatable :: rising(:), kept(:), r(:)
   integer, allocatable :: rows(:)
   integer :: i, j, n

   allocate (rising(0), rows(0), kept(maxval(jobs%rows)), r(maxval(jobs%rows)))
   do j = 1, m
      associate (job => jobs(j), before => jobs(max(j - 1, 1)))
         if (j == 1 .or. job%x_at /= before%x_at .or. job%rows /= before%rows) then
            rising = x(job%x_at + 1:job%x_at + job%rows)
            rows = pack([(i, i=1, size(rising))], rising == rising)
            rising = rising(rows)
            call sort(size(rows), rising, rows)
         end if
         least = 0
         do i = 1, int(job%rows)
            if (y(job%y_at + i) == y(job%y_at + i) .and. abs(fitted(job%y_at + i)) > least) &
               least = abs(fitted(job%y_at + i))
         end do
         least = ROUNDING*least
         n = 0
         do i = 1, size(rows)
            kept(n + 1) = rising(i)
            r(n + 1) = y(job%y_at + rows(i)) - fitted(job%y_at + rows(i))
            if (abs(r(n + 1)) <= least) r(n + 1) = 0
            if (job%w_at >= 0) then
               if (.not. w(job%w_at + rows(i)) > 0) cycle
               r(n + 1) = r(n + 1)*sqrt(w(job%w_at + rows(i)))
            end if
            if (r(n + 1) == r(n + 1)) n = n + 1
         end do
         call level_correlation(kept(:n), r(:n), robust /= 0, correlations(j), levels(j))
      end associate
   end do
end subroutine
