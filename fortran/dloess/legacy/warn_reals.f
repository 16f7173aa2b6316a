      subroutine loessf_warn_reals(text, x, n, inc)
c
c     Sends a warning to ehg184.  The NUL that C needs lies just past
c     the length that Fortran sees.
c
c     text  in  at most 63 characters
c     x     in  n values, inc apart
c
      implicit none
      character*(*) text
      integer n, inc
      double precision x(*)
      character*64 ended

      ended = text//char(0)
      call ehg184(ended(1:len(text)), x, n, inc)
      end
