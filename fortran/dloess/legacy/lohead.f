      subroutine lohead(iunit, d, vc, nc, nv)
c
c     Reads the first line of a saved surface; loread takes the rest.
c
c     iunit   in   a unit for formatted input
c     d, vc   out  number of predictors, and 2**d
c     nc, nv  out  numbers of cells and vertices
c
c     Errors: E_CORRUPT, after which all four are 0.
c
      implicit none
      include 'limits.inc'
      integer iunit, d, vc, nc, nv
      integer status

      d = 0
      nc = 0
      nv = 0
      read (iunit, *, iostat=status) d, nc, nv
      if (status .eq. 0 .and. d .ge. 1 .and. d .le. DMAX) then
         vc = 2**d
         if (mod(nc, 2) .eq. 1 .and. nv .ge. vc) return
      end if
      d = 0
      vc = 0
      nc = 0
      nv = 0
      call loessf_report(E_CORRUPT)
      end
