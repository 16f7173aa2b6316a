      subroutine ehg169(d, vc, nc, nvmax, box, a, xi, lo, hi, c, v, nv,
     &                  info)
c
c     Rebuilds a tree from its box and its cuts.
c
c     box    in   (d, 2) lower and upper corner
c     a, xi  in   (nc) as in ehg124
c     lo, hi, c, v, nv  out  as in ehg124, but a leaf's lo and hi are 0
c     info   out  0, or E_CORRUPT, or a code of ehg125
c
      implicit none
      include 'limits.inc'
      integer d, vc, nc, nvmax, nv, info
      integer a(nc), lo(nc), hi(nc), c(vc, nc)
      double precision box(d, 2), xi(nc), v(nvmax, d)
      integer p, cells

      info = E_CORRUPT
      nv = vc
      if (nc .lt. 1 .or. nvmax .lt. vc) return
      call root_cell(d, vc, nvmax, box, c, v)
      cells = 1
      do p = 1, nc
         info = E_CORRUPT
         if (p .gt. cells .or. a(p) .lt. 0 .or. a(p) .gt. d) return
         lo(p) = 0
         hi(p) = 0
         if (a(p) .eq. 0) cycle
         if (cells + 2 .gt. nc) return
         if (.not. (xi(p) .ge. v(c(1, p), a(p)) .and.
     &              xi(p) .le. v(c(vc, p), a(p)))) return
         lo(p) = cells + 1
         hi(p) = cells + 2
         cells = cells + 2
         call ehg125(p, d, vc, nvmax, a, xi, lo, hi, c, v, nv, info)
         if (info .ne. 0) return
      end do
      info = 0
      end
