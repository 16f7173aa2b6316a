      subroutine swap(n, x, y)
c
c     Exchanges x(1:n) and y(1:n).
c
      implicit none
      integer n
      double precision x(n), y(n)
      integer i
      double precision t

      do i = 1, n
         t = x(i)
         x(i) = y(i)
         y(i) = t
      end do
      end
