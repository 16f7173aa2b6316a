      subroutine find_vertex(z, done, d, vc, nvmax, a, xi, lo, hi, c, v,
     &                       m, info)
c
c     Looks a point up among the vertices.  A vertex is a corner of some
c     leaf that touches it, so only those leaves are examined.
c
c     z     in   (d)
c     done  in   cells after this one count as leaves
c     a, xi, lo, hi, c, v  in  the tree, as in ehg124
c     m     out  the vertex at z, or 0
c     info  out  a code of ehg137
c
      implicit none
      include 'limits.inc'
      integer done, d, vc, nvmax, m, info
      integer a(*), lo(*), hi(*), c(vc, *)
      double precision z(d), xi(*), v(nvmax, d)
      integer i, k, corner, nleaf, leaf(VCMAX)

      m = 0
      call ehg137(z, done, a, xi, lo, hi, leaf, nleaf, info)
      do i = 1, nleaf
         corner = 1
         do k = 1, d
            if (z(k) .eq. v(c(1, leaf(i)), k)) cycle
            if (z(k) .ne. v(c(vc, leaf(i)), k)) exit
            corner = corner + 2**(k - 1)
         end do
         if (k .gt. d) then
            m = c(corner, leaf(i))
            return
         end if
      end do
      end
