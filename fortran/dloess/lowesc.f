      subroutine lowesc(n, l, ll, trl, delta1, delta2)
c
c     Exact statistics of a hat matrix L.
c
c     l       in,out  (n, n); a diagonal entry t comes back as (t-1)+1
c     ll      out     (n, n) (I-L)(I-L)'
c     trl     out     tr L
c     delta1  out     tr ll
c     delta2  out     tr ll**2
c
      implicit none
      integer n
      double precision l(n, n), ll(n, n), trl, delta1, delta2
c     Columns of ll that share one pass over l.
      integer PANEL
      parameter (PANEL = 16)
      integer first, i, j, p
      double precision t

      do i = 1, n
         l(i, i) = l(i, i) - 1d0
         call clear(n, ll(1, i))
      end do
      do first = 1, n, PANEL
         do p = 1, n
            do j = first, min(first + PANEL - 1, n)
               t = l(j, p)
               do i = j, n
                  ll(i, j) = ll(i, j) + l(i, p)*t
               end do
            end do
         end do
      end do

      trl = 0d0
      delta1 = 0d0
      delta2 = 0d0
      do j = 1, n
         l(j, j) = l(j, j) + 1d0
         trl = trl + l(j, j)
         delta1 = delta1 + ll(j, j)
         t = 0d0
         do i = 1, n
            if (i .lt. j) ll(i, j) = ll(j, i)
            t = t + ll(i, j)*ll(i, j)
         end do
         delta2 = delta2 + t
      end do
      end
