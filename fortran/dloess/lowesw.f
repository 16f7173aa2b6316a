      subroutine lowesw(res, n, rw, pi)
c
c     Bisquare robustness weights, at six times the median residual.
c
c     res  in    (n) residuals
c     rw   out   (n) weights; all 1 if the median residual is 0
c     pi   work  (n)
c
      implicit none
      integer n, pi(n)
      double precision res(n), rw(n)
      double precision RSMALL
      parameter (RSMALL = 2.2250738585072014d-308)
      integer i
      double precision cmad, r, t, twice_median

      if (n .lt. 1) return
      do i = 1, n
         rw(i) = abs(res(i))
      end do
      cmad = 3d0*twice_median(n, rw, pi)
      do i = 1, n
         r = abs(res(i))
         if (cmad .lt. RSMALL .or. r .le. cmad*0.001d0) then
            rw(i) = 1d0
         else if (r .gt. cmad*0.999d0) then
            rw(i) = 0d0
         else
            t = 1d0 - (r/cmad)*(r/cmad)
            rw(i) = t*t
         end if
      end do
      end
