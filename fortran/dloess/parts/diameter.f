      double precision function diameter(dd, nvmax, v, lower, upper)
c
c     The distance, over axes 1..dd, between vertices lower and upper.
c
c     v  in  (nvmax, dd) vertex coordinates
c
      implicit none
      include 'limits.inc'
      integer dd, nvmax, lower, upper
      double precision v(nvmax, dd)
      integer k
      double precision edge(DMAX), twonorm

      do k = 1, dd
         edge(k) = v(upper, k) - v(lower, k)
      end do
      diameter = twonorm(dd, edge)
      end
