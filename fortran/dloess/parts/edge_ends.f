      subroutine edge_ends(along, side, leaf, other, nvmax, c, v, ends)
c
c     For d = 2, the ends of the stretch of an edge that two leaves
c     share.  Both interpolate over it, so the surface is continuous.
c
c     along  in   the axis that the edge runs along
c     side   in   1 for leaf's lower edge, 2 for its upper
c     other  in   the leaf across that edge; on the box, leaf itself
c     c, v   in   corners and vertices, as in ehg124
c     ends   out  (2) vertices
c
      implicit none
      integer along, side, leaf, other, nvmax, c(4, *), ends(2)
      double precision v(nvmax, 2)
      integer own, facing, m

c     Corner numbers rise by 1 along axis 1, and by 2 along axis 2.
      own = 1 + (side - 1)*(3 - along)
      facing = 1 + (2 - side)*(3 - along)
      ends(1) = c(own, leaf)
      ends(2) = c(own + along, leaf)
      m = c(facing, other)
      if (v(m, along) .gt. v(ends(1), along)) ends(1) = m
      m = c(facing + along, other)
      if (v(m, along) .lt. v(ends(2), along)) ends(2) = m
      end
