      subroutine ehg184(s, x, n, inc)
c
c     Prints the warning s with n reals that lie inc apart.
c
      implicit none
      character*(*) s
      integer n, inc
      double precision x(*)
      integer j

      write (0, '(2a, *(1x, 1pg0.6))') 'dloess: ', trim(s),
     &                                 (x(1 + j*inc), j = 0, n - 1)
      flush (0)
      end
