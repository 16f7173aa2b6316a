      subroutine root_cell(d, vc, nvmax, box, c, v)
c
c     Makes the corners of box the first vc vertices, and cell 1's.
c     Bit k-1 of i-1 says which side of axis k corner i is on.
c
c     box  in   (d, 2) lower and upper corner
c     c    out  (vc) vertices of cell 1
c     v    out  (nvmax, d) vertex coordinates
c
      implicit none
      integer d, vc, nvmax, c(vc)
      double precision box(d, 2), v(nvmax, d)
      integer i, k

      call identity(vc, c)
      do k = 1, d
         do i = 1, vc
            v(i, k) = box(k, 1 + mod((i - 1)/2**(k - 1), 2))
         end do
      end do
      end
