      subroutine blend_edge(m, z, along, side, leaf, nvmax, a, xi, lo,
     &                      c, v, vval, value, normal)
c
c     For d = 2, interpolates along one edge of each point's leaf.
c
c     m, z, a, xi, lo, c, v, vval  in  as in ehg128
c     along, side  in  the edge, as in edge_ends
c     leaf    in   (m)
c     value   out  (m) the surface where each point projects onto it
c     normal  out  (m) its slope across the edge
c
      implicit none
      include 'limits.inc'
      integer m, along, side, leaf(m), nvmax, a(*), lo(*), c(4, *)
      double precision z(GROUP, 2), xi(*), v(nvmax, 2), vval(0:2, *),
     &                 value(m), normal(m)
      integer p, across, other(GROUP), ends(2, GROUP)
      double precision foot(GROUP, 2), basis(GROUP, 4), h(GROUP),
     &                 width(GROUP), value1(GROUP), slope(GROUP, 2)

      across = 3 - along
      do p = 1, m
         foot(p, along) = z(p, along)
         foot(p, across) = v(c(3*side - 2, leaf(p)), across)
      end do
      call ehg138(m, foot, (side - 1)*across, a, xi, lo, other)
      do p = 1, m
         call edge_ends(along, side, leaf(p), other(p), nvmax, c, v,
     &                  ends(1, p))
      end do
      do p = 1, m
         width(p) = v(ends(2, p), along) - v(ends(1, p), along)
         h(p) = (z(p, along) - v(ends(1, p), along))/width(p)
         value(p) = vval(0, ends(1, p))
         value1(p) = vval(0, ends(2, p))
         slope(p, 1) = vval(along, ends(1, p))
         slope(p, 2) = vval(along, ends(2, p))
      end do
      call hermite(m, h, basis)
      call cubic(m, basis, width, value, value1, slope, slope(1, 2))
      do p = 1, m
         normal(p) = basis(p, 1)*vval(across, ends(1, p))
     &               + basis(p, 2)*vval(across, ends(2, p))
      end do
      end
