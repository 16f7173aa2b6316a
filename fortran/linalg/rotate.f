      subroutine rotate(n, p, q, c, s)
c
c     Applies the rotation from givens to the vectors p(1:n) and q(1:n).
c
      implicit none
      integer n
      double precision p(n), q(n), c, s
      integer i
      double precision t

      do i = 1, n
         t = c*p(i) + s*q(i)
         q(i) = c*q(i) - s*p(i)
         p(i) = t
      end do
      end
