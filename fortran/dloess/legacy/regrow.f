      subroutine loessf_regrow(d, vc, nc, ncmax, nv, nvmax, v, a, xi, c,
     &                         hi, lo, info)
c
c     ../ehg169_rebuild.f, for a box that lies among the vertices.
c
c     nc, nv        in      numbers of cells and vertices
c     ncmax, nvmax  in      room for them
c     v             in,out  (nvmax, d); rows 1 and vc hold the box
c     a, xi         in      (nc) axis and value of each cut
c     c, hi, lo     out     (vc, nc), (nc), (nc) corners and sons
c     info          out     0, E_DIM, E_CORRUPT, or a code of ehg125
c
      implicit none
      include 'limits.inc'
      integer d, vc, nc, ncmax, nv, nvmax, info
      integer a(*), c(vc, *), hi(*), lo(*)
      double precision v(nvmax, *), xi(*)
      integer k, p, grown
      double precision box(2*DMAX)

      info = E_DIM
      if (d .lt. 1 .or. d .gt. DMAX) return
      info = E_CORRUPT
      if (vc .ne. 2**d .or. nc .gt. ncmax) return
      if (nv .lt. vc .or. nv .gt. nvmax) return
      do k = 1, d
         box(k) = v(1, k)
         box(d + k) = v(vc, k)
      end do
      call loessf_ehg169(d, vc, nc, nvmax, box, a, xi, lo, hi, c, v,
     &                   grown, info)
      if (info .ne. 0) return

      info = E_CORRUPT
      if (grown .ne. nv) return
      do k = 1, d
         do p = 1, nc
            if (.not. (v(c(1, p), k) .lt. v(c(vc, p), k))) return
         end do
      end do
      info = 0
      end
