      subroutine blend_edge(z, along, side, leaf, nvmax, a, xi, lo, c,
     &                      v, vval, value, normal)
c
c     For d = 2, interpolates along one edge of a leaf.
c
c     z       in   (2)
c     along, side  in  the edge, as in edge_ends
c     a, xi, lo, c, v, vval  in  the surface, as in ehg128
c     value   out  the surface where z projects onto the edge
c     normal  out  its slope across the edge
c
      implicit none
      integer along, side, leaf, nvmax, a(*), lo(*), c(4, *)
      double precision z(2), xi(*), v(nvmax, 2), vval(0:2, *), value,
     &                 normal
      integer other, ends(2), ehg138
      double precision foot(2), basis(4), width, cubic

      foot(along) = z(along)
      foot(3 - along) = v(c(3*side - 2, leaf), 3 - along)
      other = ehg138(foot, (side - 1)*(3 - along), a, xi, lo)
      call edge_ends(along, side, leaf, other, nvmax, c, v, ends)
      width = v(ends(2), along) - v(ends(1), along)
      call hermite((z(along) - v(ends(1), along))/width, basis)
      value = cubic(basis, width, vval(0, ends(1)), vval(0, ends(2)),
     &              vval(along, ends(1)), vval(along, ends(2)))
      normal = basis(1)*vval(3 - along, ends(1))
     &         + basis(2)*vval(3 - along, ends(2))
      end
