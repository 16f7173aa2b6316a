      integer function ehg138(z, rising, a, xi, lo)
c
c     The leaf that holds z.  A point on a cut belongs to the low son.
c
c     z       in  (d)
c     rising  in  an axis on which it belongs to the high son, or 0
c     a, xi, lo  in  the tree, as in ehg124
c
      implicit none
      integer rising, a(*), lo(*)
      double precision z(*), xi(*)
      integer p, high

      p = 1
      do while (a(p) .ne. 0)
c        The high son follows the low one.  Adding to p spares a branch
c        that could not be predicted.
         high = 0
         if (z(a(p)) .gt. xi(p)) high = 1
         if (z(a(p)) .eq. xi(p) .and. a(p) .eq. rising) high = 1
         p = lo(p) + high
      end do
      ehg138 = p
      end
