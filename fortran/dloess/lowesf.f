      subroutine lowesf(x, y, w, iv, liv, lv, v, m, z, l, ihat, s)
c
c     Fits the local model directly at each point of z.  Any tree in the
c     workspace is given up.
c
c     x      in      (n, d) predictors
c     y, w   in      (n) response and weights
c     iv, v  in,out  workspace from lowesd, of lengths liv and lv
c     z      in      (m, d) points
c     l      out     ihat = 1: (n) diagonal of the hat matrix; z is x
c                    ihat = 2: (m, n) the matrix that maps y to s
c     ihat   in      0, 1 or 2
c     s      out     (m) values
c
c     iv(1): as for lowesg.
c
      implicit none
      integer liv, lv, m, ihat, iv(liv)
      double precision x(*), y(*), w(*), v(lv), z(*), l(*), s(m)

      call lowesg(x, y, w, iv, liv, lv, v, m, z, l, ihat, 0, s)
      end
