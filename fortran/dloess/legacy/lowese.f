      subroutine lowese(iv, liv, lv, v, m, z, s)
c
c     ../lowese.f, with its error sent to ehg182.
c
      implicit none
      integer iv(*), liv, lv, m
      double precision v(*), z(*), s(*)

      call loessf_lowese(iv, liv, lv, v, m, z, s)
      call loessf_report(iv(1))
      end
