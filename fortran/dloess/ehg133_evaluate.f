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
      integer base, most, rows, k, p
      double precision points(GROUP, DMAX), g((DMAX + 1)*VCMAX)

      info = 0
      most = min(GROUP, (DMAX + 1)*VCMAX/((d + 1)*vc))
      do base = 0, m - 1, most
         rows = min(most, m - base)
         do k = 1, d
            do p = 1, rows
               points(p, k) = z(base + p, k)
            end do
         end do
         call ehg128(rows, points, d, vc, nvmax, a, xi, lo, c, v, vval,
     &               s(base + 1), g, info)
         if (info .ne. 0) return
      end do
      end
