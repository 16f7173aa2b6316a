      subroutine ehg141(trl, n, deg, k, d, nsing, dk, delta1, delta2,
     &                  info)
c
c     Cleveland and Grosse's empirical formula for delta1 and delta2.
c
c     trl    in   trace of the hat matrix
c     n, d   in   numbers of observations and predictors
c     deg    in   1 or 2
c     k      in   number of terms in the local model
c     nsing  in   number of singular local fits
c     dk     out  number of terms in a full polynomial of degree deg
c     delta1, delta2  out
c     info   out  0; -1 if trl > n; 1 if trl < k although nsing = 0
c
      implicit none
      integer n, deg, k, d, nsing, dk, info
      double precision trl, delta1, delta2
      integer i, j, terms
      double precision c(3), delta(2), r, z, ehg176
c     By constant, number of predictors, degree and delta.
      double precision table(3, 4, 2, 2)
      data table /
     & .2971620d0, .3802660d0, .5886043d0,
     & .4263766d0, .3346498d0, .6271053d0,
     & .5241198d0, .3484836d0, .6687687d0,
     & .6338795d0, .4076457d0, .7207693d0,
     & .1611761d0, .3091323d0, .4401023d0,
     & .2939609d0, .3580278d0, .5555741d0,
     & .3972390d0, .4171278d0, .6293196d0,
     & .4675173d0, .4699070d0, .6674802d0,
     & .2848308d0, .2254512d0, .2914126d0,
     & .5393624d0, .2517230d0, .3898970d0,
     & .7603231d0, .2969113d0, .4740130d0,
     & .9664956d0, .3629838d0, .5348889d0,
     & .2075670d0, .2822574d0, .2369957d0,
     & .3911566d0, .2981154d0, .3623232d0,
     & .5508869d0, .3501989d0, .4371032d0,
     & .7002667d0, .4291632d0, .4930370d0 /

      dk = terms(deg, d)
      r = sqrt(dble(k)/dble(n))
      z = (sqrt(k/trl) - r)/(1d0 - r)
      info = 0
      if (z .lt. 0d0) info = -1
      if (z .gt. 1d0 .and. nsing .eq. 0) info = 1
      z = min(1d0, max(0d0, z))
      do j = 1, 2
         do i = 1, 3
            c(i) = table(i, min(d, 4), deg, j)
            if (d .gt. 4) then
               c(i) = c(i) + (d - 4)*(c(i) - table(i, 3, deg, j))
            end if
         end do
         delta(j) = n - trl*exp(((c(1)*z**c(2))*(1d0 - z)**c(3))
     &                          *exp(ehg176(z)))
      end do
      delta1 = delta(1)
      delta2 = delta(2)
      end
