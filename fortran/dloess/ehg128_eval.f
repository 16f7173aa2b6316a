      subroutine ehg128(z, d, vc, nvmax, a, xi, lo, c, v, vval, s, info)
c
c     Evaluates the surface at one point: a tensor product of cubics,
c     which for d = 2 is blended with the leaf's four edges.
c
c     z     in   (d)
c     a, xi, lo, c, v  in  the tree, as in ehg124
c     vval  in   (0:d, nv) value and slopes at each vertex
c     s     out
c     info  out  0, or E_OUTSIDE
c
      implicit none
      include 'limits.inc'
      integer d, vc, nvmax, info, a(*), lo(*), c(vc, *)
      double precision z(d), xi(*), v(nvmax, d), vval(0:d, *), s
      integer i, j, k, half, leaf, side, ehg138
      double precision g(0:DMAX, VCMAX), basis(4, DMAX), width(DMAX),
     &                 h, value(2), normal(2), lofted(2), cubic

      leaf = ehg138(z, 0, a, xi, lo)
      info = E_OUTSIDE
      do k = 1, d
         width(k) = v(c(vc, leaf), k) - v(c(1, leaf), k)
         h = (z(k) - v(c(1, leaf), k))/width(k)
         if (.not. (h .ge. -0.001d0 .and. h .le. 1.001d0)) return
         call hermite(h, basis(1, k))
      end do
      info = 0

c     Each axis, from the last to the first, halves the corners.
      do j = 1, vc
         do i = 0, d
            g(i, j) = vval(i, c(j, leaf))
         end do
      end do
      half = vc
      do k = d, 1, -1
         half = half/2
         do j = 1, half
            g(0, j) = cubic(basis(1, k), width(k), g(0, j),
     &                      g(0, j + half), g(k, j), g(k, j + half))
            do i = 1, k - 1
               g(i, j) = basis(1, k)*g(i, j)
     &                   + basis(2, k)*g(i, j + half)
            end do
         end do
      end do
      s = g(0, 1)
      if (d .ne. 2) return

      do k = 1, 2
         do side = 1, 2
            call blend_edge(z, 3 - k, side, leaf, nvmax, a, xi, lo, c,
     &                      v, vval, value(side), normal(side))
         end do
         lofted(k) = cubic(basis(1, k), width(k), value(1), value(2),
     &                     normal(1), normal(2))
      end do
      s = (lofted(2) + lofted(1)) - s
      end
