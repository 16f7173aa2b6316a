      subroutine lowesr(y, iv, liv, lv, v)
c
c     ../lowesr.f, with its error sent to ehg182.
c
      implicit none
      integer iv(*), liv, lv
      double precision y(*), v(*)

      call loessf_lowesr(y, iv, liv, lv, v)
      call loessf_report(iv(1))
      end
