      subroutine clear(n, x)
c
c     Sets x(1:n) to zero.
c
      implicit none
      integer n
      double precision x(n)
      integer i

      do i = 1, n
         x(i) = 0d0
      end do
      end
