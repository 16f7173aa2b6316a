      subroutine linpack_settle(k, m, sigma, u, v)
c
c     Makes the converged value sigma(m) positive and moves it, with its
c     vectors, to its place among sigma(m+1:k).
c
      implicit none
      include 'limits.inc'
      integer k, m
      double precision sigma(k), u(KMAX, k), v(KMAX, k)
      integer i, j

      if (sigma(m) .lt. 0d0) then
         sigma(m) = -sigma(m)
         do i = 1, k
            v(i, m) = -v(i, m)
         end do
      end if
      do j = m, k - 1
         if (sigma(j) .ge. sigma(j + 1)) exit
         call swap(1, sigma(j), sigma(j + 1))
         call swap(k, u(1, j), u(1, j + 1))
         call swap(k, v(1, j), v(1, j + 1))
      end do
      end
