      subroutine lowesa(trl, n, d, tau, nsing, delta1, delta2)
c
c     Approximates delta1 and delta2 (see lowesc) from the trace.
c
c     trl     in   trace of the hat matrix
c     n, d    in   numbers of observations and predictors
c     tau     in   number of terms in the local model
c     nsing   in   unused: netlib consults it only to print a warning
c     delta1, delta2  out
c
      implicit none
      integer n, d, tau, nsing
      double precision trl, delta1, delta2
      integer dk1, dk2, info
      double precision alpha, linear1, linear2, quadratic1, quadratic2

      call ehg141(trl, n, 1, tau, d, nsing, dk1, linear1, linear2, info)
      call ehg141(trl, n, 2, tau, d, nsing, dk2, quadratic1, quadratic2,
     &            info)
      alpha = dble(tau - dk1)/dble(dk2 - dk1)
      delta1 = (1d0 - alpha)*linear1 + alpha*quadratic1
      delta2 = (1d0 - alpha)*linear2 + alpha*quadratic2
      end
