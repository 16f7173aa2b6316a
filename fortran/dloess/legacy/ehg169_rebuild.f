      subroutine ehg169(d, vc, nc, ncmax, nv, nvmax, v, a, xi, c, hi,
     &                  lo)
c
c     loessf_regrow, with its error sent to ehg182.
c
      implicit none
      integer d, vc, nc, ncmax, nv, nvmax, a(*), c(*), hi(*), lo(*)
      double precision v(*), xi(*)
      integer info

      call loessf_regrow(d, vc, nc, ncmax, nv, nvmax, v, a, xi, c, hi,
     &                   lo, info)
      call loessf_report(info)
      end
