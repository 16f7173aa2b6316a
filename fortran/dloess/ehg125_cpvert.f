      subroutine ehg125(p, d, vc, nvmax, a, xi, lo, hi, c, v, nv, info)
c
c     Gives the sons of cell p their corners, adding those vertices on
c     the cut that the tree lacks.  Cells before p must be finished.
c
c     a, xi, lo, hi  in      the tree, as in ehg124
c     c, v, nv       in,out  its corners and vertices
c     info           out     0, E_VERTICES, or a code of ehg137
c
      implicit none
      include 'limits.inc'
      integer p, d, vc, nvmax, nv, info
      integer a(*), lo(*), hi(*), c(vc, *)
      double precision xi(*), v(nvmax, d)
      integer i, j, k, m, below, above, stride
      double precision z(DMAX)

      stride = 2**(a(p) - 1)
      do i = 1, stride
         do j = 0, vc - 1, 2*stride
            below = i + j
            above = below + stride
            do k = 1, d
               z(k) = v(c(below, p), k)
            end do
            z(a(p)) = xi(p)
            call find_vertex(z, p - 1, d, vc, nvmax, a, xi, lo, hi, c,
     &                       v, m, info)
            if (m .eq. 0 .and. nv .eq. nvmax) info = E_VERTICES
            if (info .ne. 0) return
            if (m .eq. 0) then
               nv = nv + 1
               m = nv
               do k = 1, d
                  v(m, k) = z(k)
               end do
            end if
            c(below, lo(p)) = c(below, p)
            c(above, lo(p)) = m
            c(below, hi(p)) = m
            c(above, hi(p)) = c(above, p)
         end do
      end do
      end
