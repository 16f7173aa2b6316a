!> STL's smoother: local means or lines at evenly spaced positions, some of them without a value.
module grid_smoothers
   use basics
   use convolution
   use neighbourhoods
   implicit none
   private
   public :: weigh, smooth

   !> The listed fits keep their rows of weights up to so many numbers, and make the rest anew.
   integer, parameter :: MOST_KEPT = 2**21

   type, public :: grid_smoother
      type(layout) :: plan
      logical :: weighted = .false.  !< by robustness weights
      logical :: kept_slope = .false.  !< see `least_variance`
      real(dp), allocatable :: kernel(:)  !< of a regular fit, from its centre on; it sums to 1
      !> With weights, a regular fit is of_sum*sums + of_moment*moments. of_sum is 0 if it fails.
      real(dp), allocatable :: of_sum(:), of_moment(:)
      real(dp), allocatable :: rows(:, :)  !< column 0 is for a row that is not kept
      logical, allocatable :: fails(:)
      real(dp), allocatable :: rho(:), values(:)  !< of the layout's neighbours
   end type

contains

   !> At a distance d from the fit.
   elemental real(dp) function weight_at(d, radius)
      real(dp), intent(in) :: d, radius

      weight_at = tricube(merge(d*(1/radius), 0.0_dp, d > 0.001_dp*radius), d <= 0.999_dp*radius)
   end function

   !> Of the weighted positions, for a line to be fitted. netlib's STL has the bound by the length
   !> alone, which turns the lines of a long series into means.
   elemental real(dp) function least_variance(length, radius)
      integer, intent(in) :: length
      real(dp), intent(in) :: radius

      least_variance = min(0.001_dp*max(1, length - 1), 0.1_dp*radius)**2
   end function

   !> Readies a smoother that is laid out. rho is 0 in gaps, and absent if all weights are 1.
   subroutine weigh(self, spare, rho)
      type(grid_smoother), intent(inout) :: self
      real(dp), intent(inout) :: spare(self%plan%n)
      real(dp), intent(in), optional :: rho(self%plan%n)
      integer :: i

      if (.not. allocated(self%rows)) call make_room(self)
      self%weighted = present(rho)
      self%kept_slope = .false.
      associate (plan => self%plan, m => self%plan%neighbours)
         self%rho(:m) = 1
         if (present(rho)) call pick(m, plan%slot, rho, self%rho)
         self%rho(m + 1:min(m + size(self%rows, 1), size(self%rho))) = 0
         do i = 1, min(plan%fits, ubound(self%rows, 2))
            call make_row(self, i, i)
         end do
         if (present(rho) .and. plan%to > 0) call weigh_regular(self, rho, spare)
      end associate
   end subroutine

   subroutine make_room(self)
      type(grid_smoother), intent(inout) :: self
      integer :: k, half, width

      associate (plan => self%plan)
         width = (min(plan%window%width, length_of(plan, 1)) + LANES - 1)/LANES*LANES
         allocate (self%rows(width, 0:min(size(plan%fit), MOST_KEPT/width)))
         allocate (self%fails(0:ubound(self%rows, 2)))
         allocate (self%rho(plan%n + width), self%values(plan%n + width))
         if (plan%to == 0) return
         half = plan%window%width/2
         allocate (self%kernel(0:half - 1))
         do k = 0, half - 1
            self%kernel(k) = weight_at(real(k, dp), real(half, dp))
         end do
         self%kernel = self%kernel/(2*sum(self%kernel) - 1)
      end associate
   end subroutine

   pure subroutine pick(m, slots, v, picked)
      integer, intent(in) :: m, slots(m)
      real(dp), intent(in) :: v(*)
      real(dp), intent(out) :: picked(m)

      picked = v(slots)
   end subroutine

   subroutine make_row(self, i, column)
      type(grid_smoother), intent(inout) :: self
      integer, intent(in) :: i, column

      associate (fit => self%plan%fit(i))
         call local_row(fit, self%plan%window%degree, (fit%count + LANES - 1)/LANES, &
                        self%plan%position(fit%first), self%rho(fit%first), &
                        self%rows(:, column), self%fails(column), self%kept_slope)
      end associate
   end subroutine

   !> The weights w by which a fit is a sum of its neighbours, filled up with 0 to whole vectors.
   pure subroutine local_row(fit, degree, vectors, position, rho, w, fails, kept_slope)
      type(listed_fit), intent(in) :: fit
      integer, value :: degree, vectors
      real(dp), intent(in) :: position(LANES, vectors), rho(LANES, vectors)
      real(dp), intent(out) :: w(LANES, vectors)
      logical, intent(out) :: fails
      logical, intent(inout) :: kept_slope
      real(dp) :: total(LANES), moment(LANES), z, radius, d, scale, mean, variance, tilt, left
      real(dp), parameter :: LANE(LANES) = [1, 2, 3, 4]
      integer :: j, k

      z = fit%position; radius = fit%radius; left = fit%count; total = 0; moment = 0
      !GCC$ unroll 1
      do k = 1, vectors
         !$omp simd private(d)
         do j = 1, LANES
            d = position(j, k) - z
            w(j, k) = weight_at(abs(d), radius)*rho(j, k)*merge(1.0_dp, 0.0_dp, LANE(j) <= left)
            total(j) = total(j) + w(j, k)
            moment(j) = moment(j) + w(j, k)*d
         end do
         left = left - LANES
      end do
      fails = across(total) == 0
      if (fails) return
      scale = 1/across(total)
      mean = across(moment)*scale
      tilt = 0
      if (degree == 1) then
         moment = 0
         !GCC$ unroll 1
         do k = 1, vectors
            !$omp simd
            do j = 1, LANES
               moment(j) = moment(j) + w(j, k)*((position(j, k) - z) - mean)**2
            end do
         end do
         variance = across(moment)*scale
         if (variance > least_variance(fit%length, radius)) then
            tilt = mean/variance
            if (variance <= least_variance(fit%length, huge(z))) &
               kept_slope = kept_slope .or. abs(mean) > sqrt(epsilon(z))
         end if
      end if
      !GCC$ unroll 1
      do k = 1, vectors
         !$omp simd
         do j = 1, LANES
            w(j, k) = (w(j, k)*scale)*(1 - tilt*((position(j, k) - z) - mean))
         end do
      end do
   end subroutine

   pure real(dp) function across(lanes_of)
      real(dp), intent(in) :: lanes_of(LANES)

      across = (lanes_of(1) + lanes_of(3)) + (lanes_of(2) + lanes_of(4))
   end function

   subroutine weigh_regular(self, rho, squares)
      type(grid_smoother), intent(inout) :: self
      real(dp), intent(in) :: rho(self%plan%n)
      real(dp), intent(inout) :: squares(self%plan%n)
      real(dp) :: least
      integer :: k, reach, j, length

      associate (plan => self%plan, from => self%plan%from, to => self%plan%to)
         if (.not. allocated(self%of_sum)) allocate (self%of_sum(plan%n), self%of_moment(plan%n))
         reach = ubound(self%kernel, 1)
         call convolve_pair(from, to, plan%stride, reach, self%kernel, rho, self%of_sum, &
                            self%of_moment)
         call convolve(from, to, plan%stride, reach, &
                       [(self%kernel(k)*real(k, dp)**2, k=0, reach)], rho, squares)
         ! The first series may be one longer than the last, and so have a higher bound.
         length = length_of(plan, plan%stride)
         least = merge(least_variance(length, reach + 1.0_dp), huge(least), plan%window%degree == 1)
         do j = 1, merge(modulo(plan%n, plan%stride), 0, plan%window%degree == 1)
            do k = from + j - 1, to, plan%stride
               if (squares(k)*self%of_sum(k) - self%of_moment(k)**2 <= &
                   least_variance(length + 1, reach + 1.0_dp)*self%of_sum(k)**2) squares(k) = 0
            end do
         end do
         call solve_lines(to - from + 1, least, least_variance(length, huge(least)), &
                          self%of_sum(from), self%of_moment(from), squares(from), self%kept_slope)
      end associate
   end subroutine

   !> From the weights' sums and moments to the factors of those of the values.
   pure subroutine solve_lines(m, least, netlibs_least, sums, moments, squares, kept_slope)
      integer, value :: m
      real(dp), value :: least, netlibs_least
      real(dp), intent(inout) :: sums(m), moments(m)
      real(dp), intent(in) :: squares(m)
      logical, intent(inout) :: kept_slope
      real(dp) :: scale, mean, variance, tilt, narrowest
      integer :: i

      narrowest = huge(least)
      !$omp simd private(scale, mean, variance, tilt) reduction(min: narrowest)
      do i = 1, m
         scale = merge(1.0_dp, 0.0_dp, sums(i) > 0)/max(sums(i), tiny(least))
         mean = moments(i)*scale
         variance = squares(i)*scale - mean**2
         variance = merge(variance, huge(least), variance > least)
         tilt = merge(mean, 0.0_dp, variance < huge(least))/variance
         narrowest = min(narrowest, variance)
         sums(i) = scale*(1 + tilt*mean)
         moments(i) = -scale*tilt
      end do
      kept_slope = kept_slope .or. narrowest <= netlibs_least
   end subroutine

   !> v may be any finite number in a gap. `fitted` has `stride` more slots at each end, which are
   !> set if the smoother was laid out so. `rho` is as it was given to `weigh`, if it was.
   subroutine smooth(self, v, known, rho, fitted, spare)
      type(grid_smoother), intent(inout) :: self
      real(dp), intent(in) :: v(self%plan%n), known(*), rho(*)
      real(dp), intent(inout) :: fitted(1 - self%plan%stride:self%plan%n + self%plan%stride)
      real(dp), intent(inout) :: spare(self%plan%n, 2)
      integer :: i, column
      logical :: holes

      associate (plan => self%plan, from => self%plan%from, to => self%plan%to)
         if (to > 0 .and. self%weighted) then
            spare(:, 1) = rho(:plan%n)*v
            call convolve_pair(from, to, plan%stride, ubound(self%kernel, 1), self%kernel, &
                               spare(:, 1), fitted(1), spare(:, 2))
            call combine(to - from + 1, self%of_sum(from), self%of_moment(from), v(from), &
                         spare(from, 2), fitted(from))
         else if (to > 0) then
            call convolve(from, to, plan%stride, ubound(self%kernel, 1), self%kernel, v, fitted(1))
         end if
         call pick(plan%neighbours, plan%slot, v, self%values)
         self%values(plan%neighbours + 1:plan%neighbours + LANES) = 0
         holes = .false.
         do i = 1, plan%fits
            column = merge(i, 0, i <= ubound(self%rows, 2))
            if (column == 0) call make_row(self, i, column)
            associate (fit => plan%fit(i))
               if (.not. self%fails(column)) then
                  fitted(fit%slot) = row_sum((fit%count + LANES - 1)/LANES, self%rows(:, column), &
                                             self%values(fit%first))
               else if (has_value(fit)) then
                  fitted(fit%slot) = v(fit%slot)
               else
                  fitted(fit%slot) = NOT_A_NUMBER
                  holes = .true.
               end if
            end associate
         end do
         if (plan%window%jump > 1) call join(plan, fitted(1))
         if (holes) call bridge(plan, v, known, fitted)
      end associate

   contains

      logical function has_value(fit)
         type(listed_fit), intent(in) :: fit

         has_value = fit%position >= 1 .and. fit%position <= fit%length
         if (has_value .and. .not. self%plan%complete) has_value = known(fit%slot) > 0
      end function

   end subroutine

   pure subroutine combine(m, of_sum, of_moment, v, moments, sums)
      integer, value :: m
      real(dp), intent(in) :: of_sum(m), of_moment(m), v(m), moments(m)
      real(dp), intent(inout) :: sums(m)

      sums = of_sum*sums + of_moment*moments + v*merge(0.0_dp, 1.0_dp, of_sum > 0)
   end subroutine

   pure real(dp) function row_sum(vectors, w, v)
      integer, value :: vectors
      real(dp), intent(in) :: w(LANES, vectors), v(LANES, vectors)
      real(dp) :: total(LANES)
      integer :: j, k

      total = 0
      !GCC$ unroll 1
      do k = 1, vectors
         !$omp simd
         do j = 1, LANES
            total(j) = total(j) + w(j, k)*v(j, k)
         end do
      end do
      row_sum = across(total)
   end function

   !> Straight lines between the fits that are a jump apart.
   pure subroutine join(plan, fitted)
      type(layout), intent(in) :: plan
      real(dp), intent(inout) :: fitted(plan%n)
      integer :: z, slot, steps, jump

      jump = min(plan%window%jump, length_of(plan, 1))
      do z = 0, length_of(plan, 1) - 2, jump
         do slot = z*plan%stride + 1, (z + 1)*plan%stride
            steps = jump
            if (slot + int(jump, int64)*plan%stride > plan%n) steps = (plan%n - slot)/plan%stride
            call draw_line(fitted(slot), steps, plan%stride)
         end do
      end do
   end subroutine

   pure subroutine draw_line(fitted, steps, stride)
      real(dp), intent(inout) :: fitted(0:*)
      integer, value :: steps, stride
      real(dp) :: slope
      integer :: k

      slope = (fitted(steps*stride) - fitted(0))/max(steps, 1)
      !GCC$ unroll 1
      do k = 1, steps - 1
         fitted(k*stride) = fitted(0) + k*slope
      end do
   end subroutine

   !> Fills the NaN of failed fits: by a line between two values, and by a copy beyond the last.
   pure subroutine bridge(plan, v, known, fitted)
      type(layout), intent(in) :: plan
      real(dp), intent(in) :: v(plan%n), known(*)
      real(dp), intent(inout) :: fitted(1 - plan%stride:plan%n + plan%stride)
      integer :: j, slot, before, last

      associate (p => plan%stride)
         do j = 1, p
            before = 0
            last = j + (length_of(plan, j) - 1)*p
            do slot = j, last, p
               if (fitted(slot) /= fitted(slot)) cycle
               if (before == 0) fitted(j:slot - p:p) = fitted(slot)
               if (before > 0) call draw_line(fitted(before), (slot - before)/p, p)
               before = slot
            end do
            if (before > 0) then
               fitted(before + p:last:p) = fitted(before)
            else
               fitted(j:last:p) = sum(v(j::p)*known(j:last:p))/sum(known(j:last:p))
            end if
            if (fitted(j - p) /= fitted(j - p)) fitted(j - p) = fitted(j)
            if (fitted(last + p) /= fitted(last + p)) fitted(last + p) = fitted(last)
         end do
      end associate
   end subroutine

end module
