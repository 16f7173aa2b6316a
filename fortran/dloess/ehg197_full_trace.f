      subroutine ehg197(deg, d, f, dk, trl)
c
c     ehg196 for a full polynomial.
c
c     deg  in   1 or 2
c     d    in   number of predictors
c     f    in   span
c     dk   out  number of terms
c     trl  out
c
      implicit none
      integer deg, d, dk
      double precision f, trl
      integer terms
      double precision g

      dk = terms(deg, d)
c     netlib holds g in single precision.
      g = dble(real((-0.08125d0*d + 0.13d0)*d + 1.05d0))
      trl = dk*(1d0 + max(0d0, (g - f)/f))
      end
