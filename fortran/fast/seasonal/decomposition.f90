!> The loops of STL, for one period or several, on one series.
module decomposition
   use basics
   use convolution, only: moving_sums
   use grid_smoothers
   use neighbourhoods, only: lay_out
   use ranking, only: median_of
   use records
   implicit none
   private
   public :: prepare_decomposer, decompose

   !> Sums over two periods must not overflow.
   real(dp), parameter :: LARGEST_VALUE = 1e280_dp
   !> A remainder of this share of a typical value is rounding, and no reason to reject a row.
   real(dp), parameter :: ROUNDING = 256*epsilon(1.0_dp)

   type :: period_smoothers
      type(grid_smoother) :: seasonal, low_pass, trend
   end type

   !> The smoothers and the room for series of n positions. It keeps what the next one can use.
   type, public :: decomposer
      integer :: n
      type(loops_record) :: loops
      type(season_record), allocatable :: seasons(:)
      type(period_smoothers), allocatable :: smoothers(:)
      logical :: complete  !< the series has no gaps
      real(dp) :: least_scale
      real(dp), allocatable :: known(:)  !< 1, and 0 in gaps; not set for a complete series
      real(dp), allocatable :: rho(:), v(:), cycles(:), spare(:)
      real(dp), allocatable :: trend(:)  !< with a slot before it and one after
   end type

contains

   subroutine prepare_decomposer(self, n, seasons, loops)
      type(decomposer), intent(out) :: self
      integer, intent(in) :: n
      type(season_record), intent(in) :: seasons(:)
      type(loops_record), intent(in) :: loops
      integer(int64) :: longest

      self%n = n; self%seasons = seasons; self%loops = loops
      longest = n + 2_int64*min(n, maxval(seasons%period))
      allocate (self%smoothers(size(seasons)), self%known(n), self%rho(n), self%trend(0:n + 1))
      allocate (self%v(longest), self%cycles(longest), self%spare(2*longest))
   end subroutine

   !> `weights` is set only if there are outer passes. y is NaN in gaps.
   subroutine decompose(self, y, trend, seasons, remainder, weights, report)
      type(decomposer), intent(inout) :: self
      real(dp), intent(in) :: y(self%n)
      real(dp), intent(out) :: trend(self%n), seasons(self%n, size(self%seasons)), remainder(self%n)
      real(dp), intent(inout) :: weights(*)
      type(seasonal_report_record), intent(out) :: report
      integer :: round, k, other

      call survey(self, y, report)
      if (report%fault /= FAULT_NONE) then
         trend = NOT_A_NUMBER; seasons = NOT_A_NUMBER; remainder = NOT_A_NUMBER
         if (self%loops%outer > 0) weights(:self%n) = NOT_A_NUMBER
         return
      end if
      if (self%loops%outer > 0) self%least_scale = ROUNDING*median_size(self, y)
      do round = 1, self%loops%rounds
         do k = 1, size(self%seasons)
            remainder = merge(y, 0.0_dp, y == y)
            do other = 1, merge(k - 1, size(self%seasons), round == 1)
               if (other /= k) remainder = remainder - seasons(:, other)
            end do
            call run(self, self%seasons(k), self%smoothers(k), remainder, seasons(:, k), report)
         end do
      end do
      trend = self%trend(1:self%n)
      remainder = trend
      do k = 1, size(self%seasons)
         remainder = remainder + seasons(:, k)
      end do
      if (.not. self%complete) then
         report%least_fill = minval(remainder, y /= y)
         report%most_fill = maxval(remainder, y /= y)
      end if
      remainder = y - remainder
      if (self%loops%outer > 0) weights(:self%n) = merge(self%rho, y, y == y)
   end subroutine

   !> Finds the gaps, and what would keep the series from being decomposed.
   subroutine survey(self, y, report)
      type(decomposer), intent(inout) :: self
      real(dp), intent(in) :: y(self%n)
      type(seasonal_report_record), intent(inout) :: report
      real(dp) :: low, high, missing
      integer :: i, k

      low = huge(low); high = -huge(low); missing = 0
      !$omp simd reduction(min: low) reduction(max: high) reduction(+: missing)
      do i = 1, self%n
         low = min(low, merge(y(i), huge(low), y(i) == y(i)))
         high = max(high, merge(y(i), -huge(low), y(i) == y(i)))
         missing = missing + merge(0.0_dp, 1.0_dp, y(i) == y(i))
      end do
      report%low = low; report%high = high; report%least_fill = low; report%most_fill = high
      report%last = self%n - 1
      self%complete = missing == 0
      if (missing == self%n) then
         report%fault = FAULT_BLANK
         return
      else if (.not. self%complete) then
         self%known = merge(1.0_dp, 0.0_dp, y == y)
         report%first = findloc(self%known, 1.0_dp, 1) - 1
         report%last = findloc(self%known, 1.0_dp, 1, back=.true.) - 1
      end if
      if (max(-low, high) > LARGEST_VALUE) then
         report%fault = FAULT_TOO_LARGE
         report%fault_at = findloc(y, merge(low, high, -low > high), 1) - 1
      else if (report%last - report%first + 1 < self%loops%shortest) then
         report%fault = FAULT_TOO_SHORT
      else if (.not. self%complete) then
         do k = 1, size(self%seasons)
            do i = 1, self%seasons(k)%period
               if (any(self%known(i::self%seasons(k)%period) > 0)) cycle
               report%fault = FAULT_EMPTY_PHASE
               report%fault_at = i - 1
               report%fault_period = self%seasons(k)%period
               return
            end do
         end do
      end if
   end subroutine

   !> STL for one period, from a trend of 0.
   subroutine run(self, season, own, y, seasonal, report)
      type(decomposer), intent(inout) :: self
      type(season_record), intent(in) :: season
      type(period_smoothers), intent(inout) :: own
      real(dp), intent(in) :: y(self%n)
      real(dp), intent(out) :: seasonal(self%n)
      type(seasonal_report_record), intent(inout) :: report
      integer :: outer, inner, phase

      call ready(self, own%seasonal, season%seasonal, season%period, self%complete, report)
      call ready(self, own%low_pass, season%low_pass, 1, .true., report)
      call ready(self, own%trend, season%trend, 1, self%complete, report)
      self%trend = 0
      do outer = 0, self%loops%outer
         if (outer > 0) then
            call renew_weights(self, y, seasonal)
            call weigh(own%seasonal, self%spare, self%rho)
            call weigh(own%trend, self%spare, self%rho)
         end if
         do inner = 1, self%loops%inner
            call inner_pass(own, self%n, season%period, y, self%known, self%rho, seasonal, &
                            self%trend, self%v, self%cycles, self%spare)
         end do
         if (own%seasonal%kept_slope .or. own%low_pass%kept_slope .or. own%trend%kept_slope) &
            report%kept_slope = 1
      end do
      do phase = 1, merge(season%period, 0, season%periodic)
         associate (values => seasonal(phase::season%period))
            values = sum(values)/size(values)
         end associate
      end do
   end subroutine

   !> For the passes without robustness weights. One complete series leaves it ready for the next.
   subroutine ready(self, smoother, window, stride, complete, report)
      type(decomposer), intent(inout) :: self
      type(grid_smoother), intent(inout) :: smoother
      type(window_record), intent(in) :: window
      integer, intent(in) :: stride
      logical, intent(in) :: complete
      type(seasonal_report_record), intent(inout) :: report

      associate (plan => smoother%plan)
         if (.not. complete) then
            call lay_out(plan, window, self%n, stride, stride > 1, self%known)
         else if (.not. plan%complete) then
            call lay_out(plan, window, self%n, stride, stride > 1)
         else if (.not. smoother%weighted) then
            return
         end if
         call weigh(smoother, self%spare)
         if (plan%gap <= report%gap*window%width) return
         report%gap = real(plan%gap, dp)/window%width
         report%gap_from = plan%gap_from - 1
         report%gap_to = report%gap_from + (plan%gap - 1)*stride
      end associate
   end subroutine

   subroutine inner_pass(own, n, p, y, known, rho, seasonal, trend, v, cycles, spare)
      type(period_smoothers), intent(inout) :: own
      integer, value :: n, p
      real(dp), intent(in) :: y(n), known(n), rho(n)
      real(dp), intent(inout) :: seasonal(n), trend(0:n + 1)
      real(dp), intent(inout) :: v(n + 2*p), cycles(1 - p:n + p), spare(n + 2*p, 2)

      v(:n) = y - trend(1:n)
      call smooth(own%seasonal, v, known, rho, cycles, spare)
      call moving_sums(n + 2*p, p, cycles, v, spare(:, 1))
      call moving_sums(n + p + 1, p, v, spare(:, 2), spare(:, 1))
      v(:n) = (spare(:n, 2) + spare(2:n + 1, 2) + spare(3:n + 2, 2))*(1/(3*real(p, dp)**2))
      call smooth(own%low_pass, v, known, rho, trend, spare)
      seasonal = cycles(1:n) - trend(1:n)
      v(:n) = y - seasonal
      call smooth(own%trend, v, known, rho, trend, spare)
   end subroutine

   !> The bisquare of the remainder, over six times its median size.
   subroutine renew_weights(self, y, seasonal)
      type(decomposer), intent(inout) :: self
      real(dp), intent(in) :: y(self%n), seasonal(self%n)
      real(dp) :: scale

      self%rho = y - (self%trend(1:self%n) + seasonal)
      scale = 6*median_size(self, self%rho)
      if (scale > 0) then
         call to_bisquare(self%n, max(scale, self%least_scale, tiny(scale)), self%rho)
      else
         self%rho = 1
      end if
      if (.not. self%complete) self%rho = self%rho*self%known
   end subroutine

   pure subroutine to_bisquare(n, scale, r)
      integer, value :: n
      real(dp), value :: scale
      real(dp), intent(inout) :: r(n)
      real(dp) :: t
      integer :: i

      !$omp simd private(t)
      do i = 1, n
         t = merge(abs(r(i))*(1/scale), 0.0_dp, abs(r(i)) > 0.001_dp*scale)
         r(i) = merge((1 - t**2)**2, 0.0_dp, abs(r(i)) <= 0.999_dp*scale)
      end do
   end subroutine

   !> Outside the gaps.
   real(dp) function median_size(self, values)
      type(decomposer), intent(inout) :: self
      real(dp), intent(in) :: values(self%n)
      integer :: i, m

      m = self%n
      self%v(:m) = abs(values)
      if (.not. self%complete) then
         m = 0
         do i = 1, self%n
            self%v(m + 1) = self%v(i)
            m = m + int(self%known(i))
         end do
      end if
      median_size = median_of(self%v(:m))
   end function

end module
