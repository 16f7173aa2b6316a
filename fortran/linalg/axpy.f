      subroutine axpy(n, t, x, y)
c
c     Adds t*x(1:n) to y(1:n), unless t is zero.
c
      implicit none
      integer n
      double precision t, x(n), y(n)
      integer i

      if (t .eq. 0d0) return
      do i = 1, n
         y(i) = y(i) + t*x(i)
      end do
      end
