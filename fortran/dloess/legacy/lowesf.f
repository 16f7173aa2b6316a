      subroutine lowesf(x, y, w, iv, liv, lv, v, m, z, l, ihat, s)
c
c     ../lowesf.f, with its error sent to ehg182.
c
      implicit none
      integer iv(*), liv, lv, m, ihat
      double precision x(*), y(*), w(*), v(*), z(*), l(*), s(*)

      call loessf_lowesf(x, y, w, iv, liv, lv, v, m, z, l, ihat, s)
      call loessf_report(iv(1))
      end
