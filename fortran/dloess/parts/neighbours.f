      subroutine neighbours(q, n, dd, nf, f, kernel, x, rw, psi, dist,
     &                      w, info)
c
c     Finds the nf points nearest to q and weighs them.
c
c     q     in      (dd)
c     f     in      span; above 1 it widens the radius
c     x     in      (n, dd)
c     rw    in      (n) weights of the observations
c     psi   in,out  (n) a permutation; the neighbours come first on exit
c     dist  work    (n)
c     w     out     (nf) square roots of the neighbours' weights
c     info  out     0, or E_RADIUS, E_OVERFLOW, E_WEIGHTS
c
      implicit none
      include 'limits.inc'
      integer n, dd, nf, kernel, info, psi(n)
      double precision q(dd), f, x(n, dd), rw(n), dist(n), w(nf)
      integer i, j
      double precision rho, t

      do i = 1, n
         t = x(psi(i), 1) - q(1)
         dist(i) = t*t
      end do
      do j = 2, dd
         do i = 1, n
            t = x(psi(i), j) - q(j)
            dist(i) = dist(i) + t*t
         end do
      end do
      call ehg106(1, n, nf, dist, psi)
      rho = dist(nf)*max(1d0, f)
      info = 0
      if (.not. (rho .gt. 0d0)) info = E_RADIUS
      if (rho .gt. huge(rho)) info = E_OVERFLOW
      if (info .ne. 0) return

      if (kernel .eq. UNIFORM) then
         do i = 1, nf
            w(i) = 0d0
            if (dist(i) .lt. rho) w(i) = sqrt(rw(psi(i)))
         end do
      else
         do i = 1, nf
            t = sqrt(dist(i)/rho)
            t = 1d0 - (t*t)*t
            w(i) = sqrt(rw(psi(i))*((t*t)*t))
         end do
      end if
      do i = 1, nf
         if (w(i) .gt. 0d0) return
      end do
      info = E_WEIGHTS
      end
