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
      integer i
      double precision cmad, twice_median

      if (n .lt. 1) return
      do i = 1, n
         rw(i) = abs(res(i))
      end do
      cmad = 3d0*twice_median(n, rw, pi)
      call bisquare(n, res, cmad, rw)
      end
