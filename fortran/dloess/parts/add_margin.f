      subroutine add_margin(low, high)
c
c     Widens the range low..high into a side of the bounding box.
c
      implicit none
      double precision low, high
      double precision margin

      margin = 0.005d0*max(high - low,
     &                     max(abs(low), abs(high))*1d-10 + 1d-30)
      low = low - margin
      high = high + margin
      end
