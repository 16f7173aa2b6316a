      double precision function dot(n, x, y)
c
c     The dot product of x(1:n) and y(1:n), summed in rising order.
c
      implicit none
      integer n
      double precision x(n), y(n)
      integer i

      dot = 0d0
      do i = 1, n
         dot = dot + x(i)*y(i)
      end do
      end
