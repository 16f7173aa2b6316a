      subroutine hermite(h, basis)
c
c     The cubic Hermite basis on [0, 1].
c
c     basis  out  (4) at h, the weights of the values at 0 and 1, then
c                 of the slopes at 0 and 1
c
      implicit none
      double precision h, basis(4)

      basis(1) = ((1d0 - h)*(1d0 - h))*(1d0 + 2d0*h)
      basis(2) = (h*h)*(3d0 - 2d0*h)
      basis(3) = h*((1d0 - h)*(1d0 - h))
      basis(4) = (h*h)*(h - 1d0)
      end
