      subroutine reflector(n, x, left)
c
c     Turns x into a Householder vector u, with 1 <= u(1) <= 2.
c
c     x     in,out  (n); unchanged if it is zero
c     left  out     what the reflection leaves in x(1); -0 for zero x
c
      implicit none
      integer n
      double precision x(n), left
      integer i
      double precision norm, twonorm

      norm = twonorm(n, x)
      if (norm .ne. 0d0) then
         if (x(1) .lt. 0d0) norm = -norm
         do i = 1, n
            x(i) = (1d0/norm)*x(i)
         end do
         x(1) = 1d0 + x(1)
      end if
      left = -norm
      end
