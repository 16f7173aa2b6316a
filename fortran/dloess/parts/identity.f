      subroutine identity(n, pi)
c
c     Sets pi(1:n) to the identity permutation.
c
      implicit none
      integer n, pi(n)
      integer i

      do i = 1, n
         pi(i) = i
      end do
      end
