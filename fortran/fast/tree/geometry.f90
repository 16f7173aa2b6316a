!> The data as a local fit sees it: coordinates about a site, tricube weights, polynomial terms.
module geometry
   use basics
   use records, only: form_record
   use splitting, only: DEGREE
   implicit none
   private
   public :: make_model, make_site, set_radius, embed, localise, fill_terms, influence, &
             terms_at_site, store_site, recall_site, exact_terms, operator_length, arc, chord

   !> The local polynomial and the space that it lives in.
   type, public :: model
      integer :: d  !< predictors
      integer :: p  !< coordinates of a point: d, or 3 for a unit vector
      integer :: distance_axes  !< the leading coordinates that enter distances
      integer :: k  !< terms of the full polynomial
      logical :: spherical
      !> Term a is u(factor(1,a)) * u(factor(2,a)), with u(0) = 1, in lexicographic order.
      integer :: factor(2, MAX_TERMS)
      logical :: wanted(MAX_TERMS)  !< false for a dropped square
   end type

   !> The place of one local fit.
   type, public :: site
      real(dp) :: origin(MAX_D)
      real(dp) :: east(3), north(3)  !< the tangent plane
      real(dp) :: unit(MAX_D)  !< local length of one unit of each predictor
      real(dp) :: radius
      real(dp) :: reach  !< weights are zero from here on; just inside the radius
      real(dp) :: centre(MAX_D)  !< of the polynomial, from the origin
   end type

contains

   pure type(model) function make_model(form) result(m)
      type(form_record), intent(in) :: form
      integer :: i, j

      m%d = form%d
      m%distance_axes = form%distance_axes
      m%spherical = form%spherical
      m%p = merge(3, m%d, m%spherical)
      m%k = 0
      do i = 0, m%d
         do j = i, m%d
            if (min(i, 1) + min(j, 1) > form%degree) cycle
            m%k = m%k + 1
            m%factor(:, m%k) = [i, j]
            m%wanted(m%k) = i == 0 .or. i /= j .or. .not. btest(form%dropped_squares, max(i, 1) - 1)
         end do
      end do
   end function

   !> The unit vector at a longitude and latitude.
   pure function embed(longitude, latitude)
      real(dp), intent(in) :: longitude, latitude
      real(dp) :: embed(3)

      embed = [cos(DEGREE*latitude)*cos(DEGREE*longitude), &
               cos(DEGREE*latitude)*sin(DEGREE*longitude), sin(DEGREE*latitude)]
   end function

   !> The distance that goes with a straight line of this length, and the reverse.
   pure real(dp) function arc(m, length)
      type(model), intent(in) :: m
      real(dp), intent(in) :: length

      arc = length
      if (m%spherical) arc = 2*asin(min(length/2, 1.0_dp))
   end function

   pure real(dp) function chord(m, distance)
      type(model), intent(in) :: m
      real(dp), intent(in) :: distance

      chord = distance
      if (m%spherical) chord = 2.000001_dp*sin(min(distance, 180*DEGREE)/2)
   end function

   pure subroutine make_site(m, q, s)
      type(model), intent(in) :: m
      real(dp), intent(in) :: q(:)
      type(site), intent(out) :: s

      s%centre = 0
      s%unit = 1
      if (m%spherical) then
         s%origin(:3) = embed(q(1), q(2))
         s%east = embed(q(1) + 90, 0.0_dp)
         s%north = embed(q(1), q(2) + 90)
         s%unit(:2) = DEGREE*[cos(DEGREE*q(2)), 1.0_dp]
      else
         s%origin(:m%d) = q
      end if
   end subroutine

   !> Points that are on the rim but for rounding get no weight: a weight of 1e-43 would pass
   !> for information once the columns of the design are equilibrated.
   pure subroutine set_radius(m, radius, s)
      type(model), intent(in) :: m
      real(dp), intent(in) :: radius
      type(site), intent(inout) :: s
      real(dp) :: rounding

      rounding = 8*epsilon(radius)*(sum(abs(s%origin(:m%distance_axes))) + radius)
      s%radius = radius
      s%reach = radius - min(16*rounding, 1e-4_dp*radius)
      if (radius <= rounding/4) s%reach = 0
   end subroutine

   !> Local coordinates u and tricube weights w of rows base+1..base+rows of points.
   pure subroutine localise(m, s, points, base, rows, u, w)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), contiguous, intent(in) :: points(:, :)
      integer, intent(in) :: base, rows
      real(dp), intent(out) :: u(STRIP, m%d), w(STRIP)
      real(dp) :: offset(3), east, north, across, angle, t, scale, limit, counts
      integer :: i, j, n

      n = size(points, 1)
      scale = 1/s%radius
      limit = s%reach**2
      if (m%distance_axes == m%d .and. .not. m%spherical .and. all(s%centre(:m%d) == 0)) then
         if (m%d == 2) call localise_2(n, points, s%origin, base, rows, scale, limit, u, w)
         if (m%d == 3) call localise_3(n, points, s%origin, base, rows, scale, limit, u, w)
         if (m%d == 2 .or. m%d == 3) return
      end if
      ! w holds the squared distance at first.
      if (m%spherical) then
         ! The azimuthal equidistant map: true bearing and true distance from the origin.
         do i = 1, rows
            offset = points(base + i, :3) - s%origin(:3)
            east = dot_product(offset, s%east)
            north = dot_product(offset, s%north)
            across = sqrt(east**2 + north**2)
            angle = atan2(across, 1 + dot_product(offset, s%origin(:3)))
            t = angle/max(across, tiny(t)**0.25_dp)
            u(i, 1) = t*east - s%centre(1)
            u(i, 2) = t*north - s%centre(2)
            ! The antipode has no bearing, and so no place in the plane.
            w(i) = merge(s%radius, angle, angle > 3 .and. across < 1e-9_dp)**2
         end do
      else
         do i = 1, rows
            t = points(base + i, 1) - s%origin(1)
            u(i, 1) = t - s%centre(1)
            w(i) = t*t
         end do
         do j = 2, m%d
            counts = merge(1, 0, j <= m%distance_axes)
            do i = 1, rows
               t = points(base + i, j) - s%origin(j)
               u(i, j) = t - s%centre(j)
               w(i) = w(i) + (counts*t)*t
            end do
         end do
      end if

      if (m%d == 1) then  ! spares the square root
         do i = 1, rows
            w(i) = tricube(abs(points(base + i, 1) - s%origin(1))*scale, w(i) < limit)
         end do
      else
         do i = 1, rows
            w(i) = tricube(sqrt(w(i))*scale, w(i) < limit)
         end do
      end if
   end subroutine

   pure subroutine localise_2(n, points, origin, base, rows, scale, limit, u, w)
      integer, parameter :: D = 2
      include 'localise.inc'
   end subroutine

   pure subroutine localise_3(n, points, origin, base, rows, scale, limit, u, w)
      integer, parameter :: D = 3
      include 'localise.inc'
   end subroutine

   !> Given the linear terms in columns 2..d+1 of phi, fills in the others.
   pure subroutine fill_terms(m, rows, phi)
      type(model), intent(in) :: m
      integer, intent(in) :: rows
      real(dp), intent(inout) :: phi(STRIP, *)
      integer :: a, i

      phi(:rows, 1) = 1
      do a = m%d + 2, m%k
         !GCC$ ivdep
         do i = 1, rows
            phi(i, a) = phi(i, 1 + m%factor(1, a))*phi(i, 1 + m%factor(2, a))
         end do
      end do
   end subroutine

   !> The terms at local coordinates u, without rounding.
   pure function exact_terms(m, u) result(phi)
      type(model), intent(in) :: m
      real(dp), intent(in) :: u(:)
      real(qp) :: phi(m%k), factors(0:MAX_D)

      factors(:m%d) = [1.0_dp, u]
      phi = factors(m%factor(1, :m%k))*factors(m%factor(2, :m%k))
   end function

   !> Each term's value at the site, and its derivative by each predictor.
   pure subroutine terms_at_site(m, s, reading)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(out) :: reading(MAX_TERMS, 0:MAX_D)
      real(dp) :: u(0:MAX_D)
      integer :: a

      u(0) = 1
      u(1:) = -s%centre
      do a = 1, m%k
         associate (i => m%factor(1, a), j => m%factor(2, a))
            reading(a, :m%d) = 0
            reading(a, 0) = u(i)*u(j)
            if (i > 0) reading(a, i) = u(j)*s%unit(i)
            if (j > 0) reading(a, j) = reading(a, j) + u(i)*s%unit(j)
         end associate
      end do
   end subroutine

   pure integer function operator_length(m)
      type(model), intent(in) :: m

      operator_length = 2 + m%d + 2*m%k*(m%d + 1)
   end function

   !> A fit's operator is its radius and centre, then the polynomials of its solution. Then comes 0,
   !> or 1 and what the polynomials lack of quadruple precision (see refining).
   pure subroutine store_site(m, s, polynomials, operator)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(in) :: polynomials(m%k*(m%d + 1))
      real(dp), intent(out) :: operator(:)

      operator(1) = s%radius
      operator(2:1 + m%d) = s%centre(:m%d)
      operator(2 + m%d:1 + m%d + size(polynomials)) = polynomials
      operator(2 + m%d + size(polynomials):) = 0
   end subroutine

   pure subroutine recall_site(m, q, operator, s)
      type(model), intent(in) :: m
      real(dp), intent(in) :: q(:), operator(:)
      type(site), intent(out) :: s

      call make_site(m, q, s)
      call set_radius(m, operator(1), s)
      s%centre(:m%d) = operator(2:1 + m%d)
   end subroutine

   !> What rows base+1..base+rows, at unit prior weight, add to a fit's value (column 0 of share)
   !> and to its first `slopes` slopes, for each unit of their response.
   pure subroutine influence(m, s, operator, slopes, points, base, rows, share)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(in) :: operator(-m%d:*)
      integer, intent(in) :: slopes, base, rows
      real(dp), contiguous, intent(in) :: points(:, :)
      real(dp), intent(out) :: share(STRIP, 0:slopes)
      real(dp) :: phi(STRIP, max(m%k, m%d + 1)), w(STRIP)
      integer :: a, r, at

      call localise(m, s, points, base, rows, phi(1, 2), w)
      at = m%k*(m%d + 1) + 1
      if (operator(at) /= 0) then
         call exact_influence(m, operator(1), operator(at + 1), slopes, rows, phi(1, 2), w, share)
         return
      end if
      call fill_terms(m, rows, phi)
      do r = 0, slopes
         at = r*m%k
         share(:rows, r) = operator(at + 1)
         do a = 2, m%k - 1, 2
            share(:rows, r) = share(:rows, r) + operator(at + a)*phi(:rows, a) &
                              + operator(at + a + 1)*phi(:rows, a + 1)
         end do
         if (a == m%k) share(:rows, r) = share(:rows, r) + operator(at + a)*phi(:rows, a)
         share(:rows, r) = share(:rows, r)*w(:rows)
      end do
   end subroutine

   pure subroutine exact_influence(m, polynomials, remainders, slopes, rows, u, w, share)
      type(model), intent(in) :: m
      integer, intent(in) :: slopes, rows
      real(dp), intent(in) :: polynomials(m%k, 0:slopes), remainders(m%k, 0:slopes), &
                              u(STRIP, m%d), w(STRIP)
      real(dp), intent(out) :: share(STRIP, 0:slopes)
      real(qp) :: coefficients(m%k, 0:slopes)
      integer :: i

      coefficients = real(polynomials, qp) + remainders
      do i = 1, rows
         share(i, :) = w(i)*real(matmul(exact_terms(m, u(i, :)), coefficients), dp)
      end do
   end subroutine

end module
