      subroutine ehg138(m, z, rising, a, xi, lo, leaf)
c
c     The leaves that hold m <= GROUP points.  A point on a cut belongs
c     to the low son.
c
c     z       in   (GROUP, d)
c     rising  in   an axis on which it belongs to the high son, or 0
c     a, xi, lo  in  the tree, as in ehg124
c     leaf    out  (m)
c
      implicit none
      include 'limits.inc'
      integer m, rising, a(*), lo(*), leaf(m)
      double precision z(GROUP, *), xi(*)
      integer p, cell, high
      logical moved

c     A level at a time, so that the points' descents overlap.
      do p = 1, m
         leaf(p) = 1
      end do
      moved = .true.
      do while (moved)
         moved = .false.
         do p = 1, m
            cell = leaf(p)
            if (a(cell) .eq. 0) cycle
c           The high son follows the low one.  Adding spares a branch
c           that could not be predicted.
            high = 0
            if (z(p, a(cell)) .gt. xi(cell)) high = 1
            if (z(p, a(cell)) .eq. xi(cell)) then
               if (a(cell) .eq. rising) high = 1
            end if
            leaf(p) = lo(cell) + high
            moved = .true.
         end do
      end do
      end
