      subroutine loessf_watch_ehg128(m, z, d, vc, nvmax, a, xi, lo, c,
     &                               v, vval, s, g, info)
c
c     ../ehg128_eval.f, with two warnings and an error for each axis on
c     which a point lies outside its leaf.  If ehg182 returns, the point
c     has its extrapolated value, and the work goes on: info is 0.
c
      implicit none
      include 'limits.inc'
      integer m, d, vc, nvmax, info, a(*), lo(*), c(vc, *)
      double precision z(GROUP, d), xi(*), v(nvmax, d), vval(*), s(m),
     &                 g(*)
      integer k, p, lower, upper, leaf(GROUP)
      double precision h, point(DMAX)

      call loessf_ehg128(m, z, d, vc, nvmax, a, xi, lo, c, v, vval, s,
     &                   g, info)
      if (info .eq. 0) return

      info = 0
      call loessf_ehg138(m, z, 0, a, xi, lo, leaf)
      do p = 1, m
         point(1:d) = z(p, :)
         lower = c(1, leaf(p))
         upper = c(vc, leaf(p))
         do k = d, 1, -1
            h = (z(p, k) - v(lower, k))/(v(upper, k) - v(lower, k))
            if (h .ge. -0.001d0 .and. h .le. 1.001d0) cycle
c           A NaN is on neither side, and gets the error alone.
            if (h .lt. 0d0) then
               call loessf_warn_reals('eval ', point, d, 1)
               call loessf_warn_reals('lowerlimit ', v(lower, 1), d,
     &                                nvmax)
            else if (h .gt. 1d0) then
               call loessf_warn_reals('eval ', point, d, 1)
               call loessf_warn_reals('upperlimit ', v(upper, 1), d,
     &                                nvmax)
            end if
            call loessf_report(E_OUTSIDE)
         end do
      end do
      end
