      double precision function cubic(basis, width, value0, value1,
     &                                slope0, slope1)
c
c     The cubic with the given values and slopes at the two ends of an
c     interval, at the point for which hermite gave basis.
c
      implicit none
      double precision basis(4), width, value0, value1, slope0, slope1

      cubic = (basis(1)*value0 + basis(2)*value1)
     &        + (basis(3)*slope0 + basis(4)*slope1)*width
      end
