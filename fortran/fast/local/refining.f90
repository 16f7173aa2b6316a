!> Operators in quadruple precision, for fits that rest on points of very little weight.
!>
!> There the polynomial must be huge at those points and cancel at the heavy ones, so that in double
!> precision the heavy points' influence has an error that grows as the square of the condition.
module refining
   use basics
   use geometry
   use search, only: finder
   implicit none
   private
   public :: refine_operator

contains

   !> Solves again for the polynomials of the terms that they use, if that is needed.
   subroutine refine_operator(m, s, f, prior, norms, operator)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      real(dp), contiguous, intent(in) :: prior(:)
      real(dp), intent(in) :: norms(m%k)  !< weighted, of the terms; 0 for those left out
      real(dp), intent(inout) :: operator(-m%d:*)
      real(qp) :: system(m%k, m%k + 1 + m%d), centre(0:m%d)
      integer :: a, b, at

      if (.not. cancels(m, s, f, prior, norms, operator)) return
      call sum_products(m, s, f, prior, system)
      centre = [1.0_dp, -s%centre(:m%d)]
      system(:, m%k + 1:) = 0
      do a = 1, m%k
         associate (i => m%factor(1, a), j => m%factor(2, a), reading => system(a, m%k + 1:))
            reading(1) = centre(i)*centre(j)
            if (i > 0) reading(1 + i) = centre(j)*s%unit(i)
            if (j > 0) reading(1 + j) = reading(1 + j) + centre(i)*s%unit(j)
         end associate
         if (norms(a) == 0) system(a, :) = 0
      end do
      do a = 1, m%k
         if (norms(a) == 0) cycle
         if (.not. system(a, a) > 0) return
         system(a, :) = system(a, :)/system(a, a)
         do b = 1, m%k
            if (b /= a) system(b, :) = system(b, :) - system(b, a)*system(a, :)
         end do
      end do
      at = m%k*(m%d + 1)
      operator(1:at) = real([system(:, m%k + 1:)], dp)
      operator(at + 1) = 1
      operator(at + 2:2*at + 1) = real([system(:, m%k + 1:)] - operator(1:at), dp)
   end subroutine

   !> Whether the points' shares in the value lose digits, and more than the design alone explains.
   logical function cancels(m, s, f, prior, norms, operator)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      real(dp), contiguous, intent(in) :: prior(:)
      real(dp), intent(in) :: norms(m%k), operator(-m%d:*)
      real(dp) :: share(STRIP), error, total, largest, w(STRIP), u(STRIP, m%d)
      integer :: range, base, rows

      error = epsilon(error)*norms(1)*dot_product(abs(operator(1:m%k)), norms)
      cancels = error > 1e-11_dp
      if (.not. cancels) return
      total = 0
      largest = 0
      do range = 1, f%count
         do base = f%first(range) - 1, f%last(range) - 1, STRIP
            rows = min(STRIP, f%last(range) - base)
            call influence(m, s, operator, 0, f%points, base, rows, share)
            call localise(m, s, f%points, base, rows, u, w)
            largest = max(largest, maxval(abs(share(:rows))/max(w(:rows), tiny(w))))
            call apply_prior(prior, base, rows, share)
            total = total + sum(abs(share(:rows)))
         end do
      end do
      cancels = error > 1e-11_dp*total .and. largest*norms(1)**2 > 1000*total
   end function

   !> phi' W phi.
   subroutine sum_products(m, s, f, prior, gram)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      real(dp), contiguous, intent(in) :: prior(:)
      real(qp), intent(out) :: gram(m%k, m%k)
      real(dp) :: u(STRIP, m%d), w(STRIP)
      real(qp) :: phi(m%k)
      integer :: range, base, rows, i, a

      gram = 0
      do range = 1, f%count
         do base = f%first(range) - 1, f%last(range) - 1, STRIP
            rows = min(STRIP, f%last(range) - base)
            call localise(m, s, f%points, base, rows, u, w)
            call apply_prior(prior, base, rows, w)
            do i = 1, rows
               if (w(i) == 0) cycle
               phi = exact_terms(m, u(i, :))
               do a = 1, m%k
                  gram(a:, a) = gram(a:, a) + (w(i)*phi(a))*phi(a:)
               end do
            end do
         end do
      end do
      do a = 2, m%k
         gram(:a - 1, a) = gram(a, :a - 1)
      end do
   end subroutine

end module
