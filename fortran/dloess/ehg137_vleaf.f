      subroutine ehg137(z, done, a, xi, lo, hi, leaf, nleaf, info)
c
c     Lists the leaves that touch z.
c
c     z      in   (d)
c     done   in   cells after this one count as leaves
c     a, xi, lo, hi  in  the tree, as in ehg124
c     leaf   out  (VCMAX)
c     nleaf  out  how many
c     info   out  0, or E_LEAVES, E_STACK
c
      implicit none
      include 'limits.inc'
      integer done, nleaf, info, a(*), lo(*), hi(*), leaf(VCMAX)
      double precision z(*), xi(*)
      integer STACKMAX
      parameter (STACKMAX = 20)
      integer p, top, stack(STACKMAX)

      info = 0
      nleaf = 0
      top = 1
      stack(1) = 1
      do while (top .gt. 0)
         p = stack(top)
         top = top - 1
         do while (p .le. done)
            if (a(p) .eq. 0) exit
            if (z(a(p)) .eq. xi(p)) then
               if (top .eq. STACKMAX) info = E_STACK
               if (info .ne. 0) return
               top = top + 1
               stack(top) = hi(p)
            end if
            if (z(a(p)) .le. xi(p)) then
               p = lo(p)
            else
               p = hi(p)
            end if
         end do
         if (nleaf .eq. VCMAX) info = E_LEAVES
         if (info .ne. 0) return
         nleaf = nleaf + 1
         leaf(nleaf) = p
      end do
      end
