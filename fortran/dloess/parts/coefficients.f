      subroutine coefficients(k, sigma, u, v, eta, od, s)
c
c     The leading coefficients of a local fit, V pinv(Sigma) U' eta.
c
c     sigma, u, v  in   from ehg127
c     eta          in   (k) the head of Q' times a weighted response
c     s            out  (0:od) the value, then slopes; 0 beyond k terms
c
      implicit none
      include 'limits.inc'
      integer k, od
      double precision sigma(k), u(KMAX, k), v(KMAX, k), eta(k), s(0:od)
      integer i, j
      double precision gamma, dot

      call clear(od + 1, s)
      do j = 1, k
         gamma = 0d0
         if (sigma(j) .gt. 0d0) gamma = dot(k, u(1, j), eta)/sigma(j)
         do i = 0, min(od, k - 1)
            s(i) = s(i) + v(i + 1, j)*gamma
         end do
      end do
      end
