!> Solving a local least-squares problem: from its normal equations if they are well conditioned,
!> and otherwise by LAPACK's QR and SVD.
module solving
   use basics
   use geometry
   use moments, only: sample
   use search, only: finder
   implicit none
   private
   public :: solve_normal, solve_orthogonal

   !> Of the equilibrated normal equations; it keeps their error within about 1e-11.
   real(dp), parameter :: WORST_CONDITION = 4e4_dp
   !> A term is dependent if the earlier ones leave less than this share of it unexplained.
   real(dp), parameter :: DEPENDENT = 1e-9_dp

   !> The value and the slopes at the site. Number r is the sum over the points of weight times y
   !> times polynomial r, whose coefficients are polynomials(r*k + 1:r*k + k).
   type, public :: solution
      real(dp) :: values(0:MAX_D), polynomials(MAX_TERMS*(MAX_D + 1))
   end type

   external :: dgeqr2, dgesvd

contains

   !> How much of term a could be no more than the rounding of the coordinates.
   !> norms are the weighted norms of all terms.
   pure real(dp) function rounding(m, s, norms, a)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(in) :: norms(:)
      integer, intent(in) :: a
      real(dp) :: magnitude
      integer :: side, axis

      rounding = 0
      do side = 1, 2
         axis = m%factor(side, a)
         if (axis == 0) cycle
         magnitude = merge(1.0_dp, abs(s%origin(axis)), m%spherical) + abs(s%centre(axis))
         rounding = rounding + 2*epsilon(rounding)*magnitude*norms(1 + m%factor(3 - side, a))
      end do
   end function

   !> Inverts the equilibrated equations. False if they are not to be trusted.
   logical function solve_normal(m, s, gram, found) result(sound)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(in) :: gram(m%k, m%k + 1)
      type(solution), intent(out) :: found

      if (m%d == 1 .and. m%k == 3 .and. all(m%wanted(:3))) then
         sound = solve_parabola(s, gram, found)
         return
      end if
      sound = solve_by_sweeping(m, s, gram, found)
   end function

   logical function solve_by_sweeping(m, s, gram, found) result(sound)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(in) :: gram(m%k, m%k + 1)
      type(solution), intent(out) :: found
      real(dp) :: norms(MAX_TERMS), scale(MAX_TERMS), column(MAX_TERMS), pivot, condition, &
                  x(MAX_TERMS, MAX_TERMS), reading(MAX_TERMS, 0:MAX_D)
      integer :: a, b, r

      sound = .false.
      associate (k => m%k)
         do a = 1, k
            norms(a) = sqrt(max(gram(a, a), 0.0_dp))
            scale(a) = 0
            if (.not. m%wanted(a)) cycle
            if (.not. (norms(a) > 1e-140_dp .and. norms(a) < 1e140_dp)) return
            scale(a) = 1/norms(a)
         end do
         do a = 1, k
            x(:k, a) = gram(:, a)*scale(:k)*scale(a)
         end do

         do a = 1, k
            if (.not. m%wanted(a)) cycle
            if (.not. x(a, a) > max(1/WORST_CONDITION, (rounding(m, s, norms, a)*scale(a))**2)) return
            pivot = 1/x(a, a)
            column(:k) = x(:k, a)
            do b = 1, k
               x(:k, b) = x(:k, b) - column(:k)*(column(b)*pivot)
            end do
            x(:k, a) = column(:k)*pivot
            x(a, :k) = column(:k)*pivot
            x(a, a) = -pivot
         end do

         call terms_at_site(m, s, reading)
         condition = 0
         found%values(:m%d) = 0
         do a = 1, k
            condition = condition - x(a, a)
            x(:k, a) = -x(:k, a)*scale(:k)*scale(a)
            do r = 0, m%d
               found%polynomials(r*k + a) = dot_product(x(:k, a), reading(:k, r))
               found%values(r) = found%values(r) + found%polynomials(r*k + a)*gram(a, k + 1)
            end do
         end do
      end associate
      sound = condition <= WORST_CONDITION
   end function

   !> The same for 1, u and u**2, by their orthogonal polynomials: a small fit's commonest step.
   logical function solve_parabola(s, gram, found) result(sound)
      type(site), intent(in) :: s
      real(dp), intent(in) :: gram(3, 4)
      type(solution), intent(out) :: found
      real(dp) :: norm(3), rate(3), mean, mean_square, beta, third(3), inverse(3, 3), noise, u
      integer :: r

      sound = .false.
      if (.not. (min(gram(1, 1), gram(2, 2), gram(3, 3)) > 1e-280_dp .and. &
                 max(gram(1, 1), gram(3, 3)) < 1e280_dp)) return
      noise = (2*epsilon(noise)*(abs(s%origin(1)) + abs(s%centre(1))))**2
      rate(1) = 1/gram(1, 1)
      mean = gram(2, 1)*rate(1)
      mean_square = gram(3, 1)*rate(1)
      norm(2) = gram(2, 2) - mean*gram(2, 1)
      if (.not. norm(2) > max(gram(2, 2)/WORST_CONDITION, noise*gram(1, 1))) return
      rate(2) = 1/norm(2)
      beta = (gram(3, 2) - mean*gram(3, 1))*rate(2)
      norm(3) = gram(3, 3) - mean_square*gram(3, 1) - beta*beta*norm(2)
      if (.not. norm(3) > max(gram(3, 3)/WORST_CONDITION, 4*noise*gram(2, 2))) return
      rate(3) = 1/norm(3)

      third = [beta*mean - mean_square, -beta, 1.0_dp]
      do r = 1, 3
         inverse(:, r) = third*(third(r)*rate(3))
      end do
      inverse(:2, 1) = inverse(:2, 1) + [rate(1) + mean*mean*rate(2), -mean*rate(2)]
      inverse(:2, 2) = inverse(:2, 2) + [-mean*rate(2), rate(2)]
      u = -s%centre(1)
      found%polynomials(1:3) = inverse(:, 1) + u*(inverse(:, 2) + u*inverse(:, 3))
      found%polynomials(4:6) = inverse(:, 2) + 2*u*inverse(:, 3)
      found%values(0) = dot_product(found%polynomials(1:3), gram(:, 4))
      found%values(1) = dot_product(found%polynomials(4:6), gram(:, 4))
      sound = inverse(1, 1)*gram(1, 1) + inverse(2, 2)*gram(2, 2) + inverse(3, 3)*gram(3, 3) &
              <= WORST_CONDITION
   end function

   !> Solves by QR. Terms that depend on earlier ones are left out, so the highest degree goes
   !> first; a pseudoinverse would instead share the level of y among them.
   subroutine solve_orthogonal(m, s, f, data, found, norms)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      type(sample), intent(in) :: data
      type(solution), intent(out) :: found
      real(dp), intent(out) :: norms(m%k)  !< weighted, of the terms; 0 for those left out
      real(dp) :: whole(m%k + 1, m%k + 1), r(m%k + 1, m%k + 1), sigma(m%k), &
                  u(m%k, m%k), vt(m%k, m%k), work(5*m%k + 5), reading(MAX_TERMS, 0:MAX_D)
      integer :: kept(m%k), a, j, k, info

      call triangle(m, s, f, data, whole)
      norms = norm2(whole(:, :m%k), 1)
      k = count(m%wanted(:m%k))
      kept(:k) = pack([(a, a=1, m%k)], m%wanted(:m%k))
      found%polynomials = 0
      found%values = huge(1.0_dp)
      ! Overflow; LAPACK may stop the program on an entry that is not finite.
      if (.not. (all(abs(whole) <= 1e300_dp) .and. norms(1) > 0)) return

      do
         r(:, :k) = whole(:, kept(:k))
         r(:, k + 1) = whole(:, m%k + 1)
         call factorise(m%k + 1, k + 1, r)
         do j = 2, k
            a = kept(j)
            if (abs(r(j, j)) <= DEPENDENT*norms(a) + rounding(m, s, norms, a) + tiny(r)) exit
         end do
         if (j > k) then
            ! Without pivoting, R's diagonal can miss a dependence that the SVD shows.
            do j = 1, k
               r(:k, j) = r(:k, j)/norms(kept(j))
            end do
            call dgesvd('A', 'A', k, k, r, m%k + 1, sigma, u, m%k, vt, m%k, work, size(work), info)
            if (k == 1 .or. (info == 0 .and. sigma(k) > 1e-3_dp*DEPENDENT*sigma(1))) exit
            j = k
         end if
         kept(j:k - 1) = kept(j + 1:k)
         k = k - 1
      end do

      norms = merge(norms, 0.0_dp, [(any(kept(:k) == a), a=1, m%k)])

      ! vt becomes a root of the inverse; the inverse itself would square the condition.
      do j = 1, k
         vt(:k, j) = vt(:k, j)/sigma(:k)/norms(kept(j))
      end do
      call terms_at_site(m, s, reading)
      do a = 0, m%d
         work(:k) = 0
         do j = 1, k
            work(:k) = work(:k) + vt(:k, j)*reading(kept(j), a)
         end do
         found%values(a) = 0
         do j = 1, k
            found%values(a) = found%values(a) + work(j)*dot_product(u(:k, j), r(:k, k + 1))
            found%polynomials(a*m%k + kept(j)) = dot_product(vt(:k, j), work(:k))
         end do
      end do
   end subroutine

   !> R of the weighted design with the response beside it, updated a strip of rows at a time.
   subroutine triangle(m, s, f, data, r)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      type(sample), intent(in) :: data
      real(dp), intent(out) :: r(m%k + 1, m%k + 1)
      real(dp) :: phi(STRIP, max(m%k, m%d) + 1), w(STRIP), stack(m%k + 1 + STRIP, m%k + 1)
      integer :: range, base, rows, i, used

      stack(:m%k + 1, :) = 0
      do range = 1, f%count
         do base = f%first(range) - 1, f%last(range) - 1, STRIP
            rows = min(STRIP, f%last(range) - base)
            call localise(m, s, f%points, base, rows, phi(1, 2), w)
            call fill_terms(m, rows, phi)
            phi(:rows, m%k + 1) = data%y(base + 1:base + rows)
            call apply_prior(data%w, base, rows, w)
            used = m%k + 1
            do i = 1, rows
               if (w(i) == 0) cycle
               used = used + 1
               stack(used, :) = sqrt(w(i))*phi(i, :m%k + 1)
            end do
            if (used > m%k + 1) call factorise(used, m%k + 1, stack)
         end do
      end do
      r = stack(:m%k + 1, :)
   end subroutine

   !> Replaces the top of x(:rows, :columns) with its R.
   subroutine factorise(rows, columns, x)
      integer, intent(in) :: rows, columns
      real(dp), contiguous, intent(inout) :: x(:, :)
      real(dp) :: tau(MAX_TERMS + 1), work(MAX_TERMS + 1)
      integer :: j, info

      call dgeqr2(rows, columns, x, size(x, 1), tau, work, info)
      do j = 1, columns
         x(j + 1:columns, j) = 0
      end do
   end subroutine

end module
