      subroutine hermite(m, h, basis)
c
c     The cubic Hermite basis on [0, 1], at m <= GROUP points.
c
c     h      in   (m)
c     basis  out  (GROUP, 4) the weights of the values at 0 and 1, then
c                 of the slopes at 0 and 1
c
      implicit none
      include 'limits.inc'
      integer m
      double precision h(m), basis(GROUP, 4)
      integer p

      do p = 1, m
         basis(p, 1) = ((1d0 - h(p))*(1d0 - h(p)))*(1d0 + 2d0*h(p))
         basis(p, 2) = (h(p)*h(p))*(3d0 - 2d0*h(p))
         basis(p, 3) = h(p)*((1d0 - h(p))*(1d0 - h(p)))
         basis(p, 4) = (h(p)*h(p))*(h(p) - 1d0)
      end do
      end
