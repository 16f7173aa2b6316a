      subroutine residual_squares(n, y, fitted, nw, w, total)
c
c     The weighted sum of squared residuals, in the order of netlib's
c     driver.
c
c     y, fitted  in   (n)
c     w          in   (nw) weights; with nw = 0 they are all 1
c     total      out
c
      implicit none
      integer n, nw
      double precision y(n), fitted(n), w(nw), total
      integer i
      double precision r, weighted

      total = 0d0
      do i = 1, n
         r = y(i) - fitted(i)
         weighted = r
         if (nw .gt. 0) weighted = w(i)*r
         total = total + weighted*r
      end do
      end
