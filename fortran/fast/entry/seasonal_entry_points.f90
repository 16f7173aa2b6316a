! What Python calls (see loessf.pyf) for STL.

!> m series of n positions, by k periods. `weights` may be empty if there are no outer passes.
subroutine decompose_series(n, m, k, periods, loops, y, trend, seasons, remainder, weights, reports)
   use basics
   use decomposition
   use records
   implicit none
   integer, intent(in) :: n, m, k
   type(season_record), intent(in) :: periods(k)
   type(loops_record), intent(in) :: loops
   real(dp), intent(in) :: y(n, m)
   real(dp), intent(out) :: trend(n, m), seasons(n, k, m), remainder(n, m)
   real(dp), intent(inout) :: weights(n, *)
   type(seasonal_report_record), intent(out) :: reports(m)
   type(decomposer) :: work
   integer :: j

   call prepare_decomposer(work, n, periods, loops)
   do j = 1, m
      call decompose(work, y(:, j), trend(:, j), seasons(:, :, j), remainder(:, j), &
                     weights(:, merge(j, 1, loops%outer > 0)), reports(j))
   end do
end subroutine
