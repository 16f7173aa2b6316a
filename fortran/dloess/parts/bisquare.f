      subroutine bisquare(n, res, cmad, rw)
c
c     Bisquare weights that reach zero at a residual of cmad.
c
c     res  in   (n) residuals
c     rw   out  (n) weights; all 1 if cmad is 0
c
      implicit none
      integer n
      double precision res(n), cmad, rw(n)
      double precision RSMALL
      parameter (RSMALL = 2.2250738585072014d-308)
      integer i
      double precision r, t

      do i = 1, n
         r = abs(res(i))
         t = 1d0 - (r/cmad)*(r/cmad)
         t = t*t
         if (r .gt. cmad*0.999d0) t = 0d0
         if (r .le. cmad*0.001d0 .or. cmad .lt. RSMALL) t = 1d0
         rw(i) = t
      end do
      end
