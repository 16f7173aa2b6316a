      integer function terms(deg, d)
c
c     The number of terms of a full polynomial of degree deg (0, 1 or 2)
c     in d variables.
c
      implicit none
      integer deg, d

      if (deg .eq. 0) then
         terms = 1
      else if (deg .eq. 1) then
         terms = d + 1
      else
         terms = (d + 2)*(d + 1)/2
      end if
      end
