      subroutine lowesp(n, y, yhat, pwgts, rwgts, pi, ytilde)
c
c     Pseudovalues: a response whose least-squares fit mimics the robust
c     one.  They are not finite if the median residual is 0.
c
c     y, yhat  in    (n) response and robust fit
c     pwgts    in    (n) prior weights
c     rwgts    in    (n) robustness weights
c     pi       work  (n)
c     ytilde   out   (n)
c
      implicit none
      integer n, pi(n)
      double precision y(n), yhat(n), pwgts(n), rwgts(n), ytilde(n)
      integer i
      double precision c, mad, r, total, twice_median

      if (n .lt. 1) return
      do i = 1, n
         ytilde(i) = abs(y(i) - yhat(i))*sqrt(pwgts(i))
      end do
      mad = twice_median(n, ytilde, pi)/2d0
      c = ((6d0*mad)*(6d0*mad))/5d0
      total = 0d0
      do i = n, 1, -1
         r = y(i) - yhat(i)
         total = total + (1d0 - ((r*r)*pwgts(i))/c)*sqrt(rwgts(i))
      end do
      c = n/total
      do i = 1, n
         ytilde(i) = yhat(i) + (c*rwgts(i))*(y(i) - yhat(i))
      end do
      end
