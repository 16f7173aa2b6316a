      subroutine loessf_write_data(iunit, name, i, x)
c
c     Writes a DATA statement that gives name(i) every bit of x.
c
      implicit none
      integer iunit, i
      character*(*) name
      double precision x
      character*24 literal
      integer letter

c     The D format would drop its letter from an exponent of 3 digits.
      write (literal, '(es24.16e3)') x
      letter = index(literal, 'E')
      if (letter .gt. 0) literal(letter:letter) = 'd'
      write (iunit, '(6x, 3a, i0, 3a)') 'data ', name, '(', i, ') /',
     &                                  literal, '/'
      end
