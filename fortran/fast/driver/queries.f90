!> A fit in line at new points. loessf/model/prediction.py does the same for a fit that is kept.
module queries
   use basics
   use evidence, only: reading_of
   use geometry
   use interrupts
   use local_fits, only: site_variance
   use records
   use smoothers
   use stencils
   implicit none
   private
   public :: place, values_at, variances_at

   !> New points in the smoother's coordinates: those on the interpolated surface, and those that
   !> get a local fit of their own. The rest get NaN.
   type, public :: query
      integer, allocatable :: blended(:), local(:)
      real(dp), allocatable :: z(:, :)
      real(dp), allocatable :: beyond(:)  !< see reading_of
   end type

contains

   subroutine place(s, z, extrapolate, q)
      type(smoother), intent(in) :: s
      real(dp), intent(in) :: z(:, :)
      logical, intent(in) :: extrapolate
      type(query), intent(out) :: q
      logical :: known(size(z, 1)), inside(size(z, 1)), boxed(size(z, 1))
      integer :: i, j

      q%z = z
      allocate (q%beyond(size(z, 1)), source=0.0_dp)
      known = all(z == z, 2)
      inside = known
      boxed = known .and. .not. s%plan%direct
      do j = 1, s%m%d
         inside = inside .and. z(:, j) >= s%low(j) .and. z(:, j) <= s%high(j)
         where (known) q%beyond = max(q%beyond, max(s%low(j) - z(:, j), z(:, j) - s%high(j)) &
                                      /max(s%high(j) - s%low(j), tiny(z)))
         q%z(:, j) = z(:, j)/s%divisor(j)
         boxed = boxed .and. q%z(:, j) >= s%bounds(j, 1, 1) .and. q%z(:, j) <= s%bounds(j, 2, 1)
      end do
      boxed = boxed .and. inside
      q%blended = pack([(i, i=1, size(z, 1))], boxed)
      q%local = pack([(i, i=1, size(z, 1))], merge(known, inside, extrapolate) .and. .not. boxed)
   end subroutine

   !> After the smoother has fitted y with the weights w.
   subroutine values_at(s, q, y, w, values, reading)
      type(smoother), intent(inout) :: s
      type(query), intent(in) :: q
      real(dp), contiguous, intent(in) :: y(:), w(:)
      real(dp), intent(out) :: values(:)
      type(reading_record), intent(out) :: reading
      integer :: notes
      real(dp) :: blended(size(q%blended)), local(0:s%m%d, size(q%local)), unused(0, size(q%local))

      values = NOT_A_NUMBER
      if (size(q%blended) > 0) call blend_at(s, q%z(q%blended, :), blended)
      values(q%blended) = blended
      notes = 0
      if (size(q%local) > 0) call fit_outside(s, q, y, w, local, unused, notes)
      values(q%local) = local(0, :)
      reading = reading_of(values, q%beyond)
      reading%notes = notes
   end subroutine

   !> Of the fit at the points, if a row of weight w has variance 1/w.
   subroutine variances_at(s, q, w, variances)
      type(smoother), intent(inout) :: s
      type(query), intent(in) :: q
      real(dp), contiguous, intent(in) :: w(:)
      real(dp), intent(out) :: variances(:)
      real(dp) :: blended(size(q%blended)), local(0:s%m%d, size(q%local)), weights(s%n), &
                  operators(operator_length(s%m), size(q%local))
      type(site) :: at
      integer :: i, notes

      weights = 1
      call apply_prior(w, 0, s%n, weights)
      variances = NOT_A_NUMBER
      if (size(q%blended) > 0) call blended_variances(s, w, q%z(q%blended, :), blended)
      variances(q%blended) = blended
      if (size(q%local) == 0) return
      call fit_outside(s, q, weights, w, local, operators, notes)
      do i = 1, size(q%local)
         if (interrupted(s%ear)) return
         call recall_site(s%m, q%z(q%local(i), :), operators(:, i), at)
         variances(q%local(i)) = site_variance(s%m, at, operators(:, i), s%finder, weights)
      end do
   end subroutine

   subroutine fit_outside(s, q, y, w, values, operators, notes)
      type(smoother), intent(inout) :: s
      type(query), intent(in) :: q
      real(dp), contiguous, intent(in) :: y(:), w(:)
      real(dp), contiguous, intent(inout) :: values(0:, :), operators(:, :)
      integer, intent(out) :: notes
      real(dp) :: radius(size(q%local)), own_share(size(q%local))
      integer :: status(size(q%local))

      radius = -1
      call fit_locally(s, y, w, q%z(q%local, :), radius, values, own_share, operators, status)
      notes = iany(status)
   end subroutine

   !> b' C inv(W) C' b, where C maps y to the vertices' values and slopes, and b blends those.
   !> Only the entries between vertices that meet in a patch are found, each once.
   subroutine blended_variances(s, w, z, variances)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: w(:), z(:, :)
      real(dp), intent(out) :: variances(size(z, 1))
      real(dp), allocatable :: shares(:, :), covariance(:, :, :, :), b(:, :, :)
      logical, allocatable :: known(:, :)
      type(walk), allocatable :: walker
      real(dp) :: total(STRIP)
      integer :: d, vertices, one, other, r, c

      d = s%m%d
      vertices = size(s%sites, 1)
      allocate (covariance(0:d, 0:d, vertices, vertices), b(STRIP, 0:d, 2**d + 8), walker)
      allocate (known(vertices, vertices), source=.false.)
      call weighted_shares(s, w, shares)
      call start_walk(1, size(z, 1), walker)
      do while (next_patch(s%surface, z, walker))
         associate (t => walker%stencil, rows => walker%rows)
            total(:rows) = 0
            do one = 1, t%terms
               call term_weights(s%surface, walker, one, 0, b(:, :, one))
               do other = 1, one
                  associate (u => t%vertex(one), v => t%vertex(other))
                     do c = 0, d
                        do r = 0, d
                           if (.not. known(u, v)) then
                              covariance(r, c, u, v) = &
                                 inner_product(s%n, shares(:, (u - 1)*(d + 1) + r + 1), &
                                               shares(:, (v - 1)*(d + 1) + c + 1))
                           end if
                           total(:rows) = total(:rows) + merge(1, 2, one == other) &
                                          *covariance(r, c, u, v)*b(:rows, r, one)*b(:rows, c, &
                                                                                     other)
                        end do
                     end do
                     known(u, v) = .true.
                  end associate
               end do
            end do
            variances(walker%row(:rows)) = max(total(:rows), 0.0_dp)
         end associate
      end do
   end subroutine

end module
