      subroutine ehg128(m, z, d, vc, nvmax, a, xi, lo, c, v, vval, s, g,
     &                  info)
c
c     Evaluates the surface at m <= GROUP points: a tensor product of
c     cubics, which for d = 2 is blended with the leaf's four edges.
c
c     z     in    (GROUP, d)
c     a, xi, lo, c, v  in  the tree, as in ehg124
c     vval  in    (0:d, nv) value and slopes at each vertex
c     s     out   (m)
c     g     work  (m, 0:d, vc)
c     info  out   0, or E_OUTSIDE
c
      implicit none
      include 'limits.inc'
      integer m, d, vc, nvmax, info, a(*), lo(*), c(vc, *)
      double precision z(GROUP, d), xi(*), v(nvmax, d), vval(0:d, *),
     &                 s(m), g(m, 0:d, vc)
      integer i, j, k, p, half, side, leaf(GROUP)
      double precision basis(GROUP, 4, DMAX), width(GROUP, DMAX),
     &                 h(GROUP), value(GROUP, 2, 2), normal(GROUP, 2)

      call ehg138(m, z, 0, a, xi, lo, leaf)
      info = 0
      do k = 1, d
         do p = 1, m
            width(p, k) = v(c(vc, leaf(p)), k) - v(c(1, leaf(p)), k)
            h(p) = (z(p, k) - v(c(1, leaf(p)), k))/width(p, k)
            if (h(p) .ge. -0.001d0 .and. h(p) .le. 1.001d0) cycle
            info = E_OUTSIDE
            if (GO_OUTSIDE .eq. 0) return
         end do
         call hermite(m, h, basis(1, 1, k))
      end do

c     Each axis, from the last to the first, halves the corners.
      do j = 1, vc
         do i = 0, d
            do p = 1, m
               g(p, i, j) = vval(i, c(j, leaf(p)))
            end do
         end do
      end do
      half = vc
      do k = d, 1, -1
         half = half/2
         do j = 1, half
            call cubic(m, basis(1, 1, k), width(1, k), g(1, 0, j),
     &                 g(1, 0, j + half), g(1, k, j), g(1, k, j + half))
            do i = 1, k - 1
               do p = 1, m
                  g(p, i, j) = basis(p, 1, k)*g(p, i, j)
     &                         + basis(p, 2, k)*g(p, i, j + half)
               end do
            end do
         end do
      end do
      do p = 1, m
         s(p) = g(p, 0, 1)
      end do
      if (d .ne. 2) return

      do k = 1, 2
         do side = 1, 2
            call blend_edge(m, z, 3 - k, side, leaf, nvmax, a, xi, lo,
     &                      c, v, vval, value(1, side, k),
     &                      normal(1, side))
         end do
         call cubic(m, basis(1, 1, k), width(1, k), value(1, 1, k),
     &              value(1, 2, k), normal(1, 1), normal(1, 2))
      end do
      do p = 1, m
         s(p) = (value(p, 1, 2) + value(p, 1, 1)) - s(p)
      end do
      end
