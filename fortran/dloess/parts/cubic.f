      subroutine cubic(m, basis, width, value, value1, slope, slope1)
c
c     m cubics, each with given values and slopes at the two ends of an
c     interval, at the points for which hermite gave basis.
c
c     width          in      (m) of the intervals
c     value          in,out  (m) at their lower ends; the results
c     value1         in      (m) at their upper ends
c     slope, slope1  in      (m) likewise
c
      implicit none
      include 'limits.inc'
      integer m
      double precision basis(GROUP, 4), width(m), value(m), value1(m),
     &                 slope(m), slope1(m)
      integer p

      do p = 1, m
         value(p) = (basis(p, 1)*value(p) + basis(p, 2)*value1(p))
     &      + (basis(p, 3)*slope(p) + basis(p, 4)*slope1(p))*width(p)
      end do
      end
