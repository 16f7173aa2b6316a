      subroutine loessf_report(info)
c
c     Sends a status code other than 0 to ehg182.  That gets a copy,
c     since a C function may write to its argument.
c
      implicit none
      integer info
      integer code

      code = info
      if (code .ne. 0) call ehg182(code)
      end
