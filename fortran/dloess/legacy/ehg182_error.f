      subroutine ehg182(code)
c
c     Prints an error and ends the program.  Like ehg183 and ehg184, it
c     has a file to itself so that a caller can replace it alone.
c
      implicit none
      include 'limits.inc'
      integer code
      character*60 cause

      select case (code)
      case (E_VERSION)
         cause = 'the version given to lowesd is not 106'
      case (E_DIM)
         cause = 'd is not 1 to 8, or iv(33) is not 1 to d'
      case (E_LIV)
         cause = 'liv is too small'
      case (E_LV)
         cause = 'lv is too small'
      case (E_SPAN)
         cause = 'the span gives too few points for the polynomial'
      case (E_TERMS)
         cause = 'the local polynomial has more than 15 terms'
      case (E_RADIUS)
         cause = 'a neighbourhood has zero radius; raise the span'
      case (E_WEIGHTS)
         cause = 'all weights in a neighbourhood are zero'
      case (E_OUTSIDE)
         cause = 'a point lies outside the box; lowesf can extrapolate'
      case (E_IHAT)
         cause = 'ihat = 1 needs z equal to x'
      case (E_OVERFLOW)
         cause = 'the data are not finite, or the arithmetic overflowed'
      case (E_UNSIZED)
         cause = 'the workspace was not set up by lowesd'
      case (E_DIRECT)
         cause = 'after lowesf the workspace holds no surface'
      case (E_UNBUILT)
         cause = 'the workspace holds no surface; call lowesb first'
      case (E_REBUILT)
         cause = 'the workspace already holds a surface'
      case (E_NO_LF)
         cause = 'lowesl and lowesr need setlf in lowesd'
      case (E_VERTICES)
         cause = 'the tree has more vertices than nvmax'
      case (E_SVD)
         cause = 'the SVD of a local fit did not converge'
      case (E_LEAVES)
         cause = 'too many cells meet at one vertex'
      case (E_NVMAX)
         cause = 'lowesf needs nvmax of at least n*f'
      case (E_STACK)
         cause = 'too many cuts pass through one vertex'
      case (E_CORRUPT)
         cause = 'the saved tree is corrupt'
      case (E_DEGREE)
         cause = 'the degree is not 0 to 2, or iv(41..) holds a 0'
      case (E_SLOPES)
         cause = 'setlf needs a degree of 1 or 2'
      case default
         cause = 'unknown cause'
      end select
      write (0, '(a, i0, 2a)') 'dloess: error ', code, ': ', trim(cause)
c     STOP would add a line of its own.
      call exit(1)
      end
