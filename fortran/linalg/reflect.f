      subroutine reflect(n, lead, u, y)
c
c     Applies a Householder reflection to y(1:n).
c
c     lead  in  the vector's first entry; 0 means no reflection
c     u     in  (n) its other entries; u(1) is not read
c
      implicit none
      integer n
      double precision lead, u(n), y(n)
      integer i
      double precision t

      if (lead .eq. 0d0) return
      t = 0d0 + lead*y(1)
      do i = 2, n
         t = t + u(i)*y(i)
      end do
      t = -t/lead
      if (t .eq. 0d0) return
      y(1) = y(1) + t*lead
      do i = 2, n
         y(i) = y(i) + t*u(i)
      end do
      end
