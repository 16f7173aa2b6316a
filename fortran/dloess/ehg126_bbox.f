      subroutine ehg126(d, n, x, box)
c
c     The bounding box of x, with a margin of half a percent.
c
c     x    in   (n, d)
c     box  out  (d, 2) lower and upper corner
c
      implicit none
      integer d, n
      double precision x(n, d), box(d, 2)
      integer i, k
      double precision low, high

      do k = 1, d
         low = x(1, k)
         high = x(1, k)
         do i = 2, n
            low = min(low, x(i, k))
            high = max(high, x(i, k))
         end do
         call add_margin(low, high)
         box(k, 1) = low
         box(k, 2) = high
      end do
      end
