      subroutine loessf_read_tree(iunit, d, vc, nc, nv, v, a, xi, vval,
     &                            info)
c
c     Reads what follows the first line of a saved surface.
c
c     v      out  (nv, d) the box, in rows 1 and vc
c     a, xi  out  (nc) axis and value of each cut
c     vval   out  (0:d, nv) value and slopes at each vertex
c     info   out  0, or E_CORRUPT
c
      implicit none
      include 'limits.inc'
      integer iunit, d, vc, nc, nv, a(nc), info
      double precision v(nv, d), xi(nc), vval((d + 1)*nv)
      integer k, p, status
      logical loessf_cut_off
      double precision UNREAD
      parameter (UNREAD = huge(1d0))

c     A stray comma or slash makes a list-directed read skip items.
      v = UNREAD
      a = -1
      xi = UNREAD
      vval = UNREAD
      read (iunit, *, iostat=status) (v(1, k), v(vc, k), k = 1, d),
     &                               (a(p), xi(p), p = 1, nc), vval
      info = E_CORRUPT
      if (status .ne. 0) return
      if (loessf_cut_off(iunit)) return
      if (all(abs(v(1, :)) .lt. UNREAD) .and.
     &    all(abs(v(vc, :)) .lt. UNREAD) .and.
     &    all(abs(xi) .lt. UNREAD) .and.
     &    all(abs(vval) .lt. UNREAD)) info = 0
      end
