      subroutine ehg183(s, i, n, inc)
c
c     Prints the warning s with n integers that lie inc apart.
c
      implicit none
      character*(*) s
      integer i(*), n, inc
      integer j

      write (0, '(2a, *(1x, i0))') 'dloess: ', trim(s),
     &                             (i(1 + j*inc), j = 0, n - 1)
      flush (0)
      end
