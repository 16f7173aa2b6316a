      subroutine loessf_dgeqr2()
c
c     Stands where the seam calls LAPACK.  netlib has no such option, so
c     libdloess spares its callers that library.
c
      implicit none

      entry loessf_dorm2r()
      entry loessf_dgesvd()
      write (0, '(a)')
     &   'dloess: iv(35) = 1 asks for LAPACK, which needs libloessf'
      call exit(1)
      end
