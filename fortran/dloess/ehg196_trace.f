      subroutine ehg196(tau, d, f, trl)
c
c     Approximates the trace of the hat matrix from the span.
c
c     tau  in   number of terms in the local model
c     d    in   number of predictors
c     f    in   span
c     trl  out
c
      implicit none
      integer tau, d
      double precision f, trl
      integer dk1, dk2
      double precision alpha, linear, quadratic

      call ehg197(1, d, f, dk1, linear)
      call ehg197(2, d, f, dk2, quadratic)
      alpha = dble(tau - dk1)/dble(dk2 - dk1)
      trl = (1d0 - alpha)*linear + alpha*quadratic
      end
