      subroutine lowesl(iv, liv, lv, v, m, z, l)
c
c     ../lowesl.f, with its error sent to ehg182.
c
      implicit none
      integer iv(*), liv, lv, m
      double precision v(*), z(*), l(*)

      call loessf_lowesl(iv, liv, lv, v, m, z, l)
      call loessf_report(iv(1))
      end
