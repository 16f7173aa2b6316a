      subroutine ehg133(d, vc, nvmax, a, xi, lo, c, v, vval, m, z,
     &                  s, info)
c
c     Evaluates the surface at m points.
c
c     a, xi, lo, c, v, vval  in  the surface, as in ehg128
c     z     in   (m, d)
c     s     out  (m)
c     info  out  0, or E_OUTSIDE
c
      implicit none
      include 'limits.inc'
      integer d, vc, nvmax, m, info, a(*), lo(*), c(*)
      double precision xi(*), v(*), vval(*), z(m, d), s(m)
      integer i, k
      double precision point(DMAX)

      info = 0
      do i = 1, m
         do k = 1, d
            point(k) = z(i, k)
         end do
         call ehg128(point, d, vc, nvmax, a, xi, lo, c, v, vval,
     &               s(i), info)
         if (info .ne. 0) return
      end do
      end
