      subroutine loessf_warn_integer(text, i)
c
c     Sends a warning with one integer to ehg183, as loessf_warn_reals
c     sends its own.
c
      implicit none
      character*(*) text
      integer i
      character*64 ended

      ended = text//char(0)
      call ehg183(ended(1:len(text)), i, 1, 1)
      end
