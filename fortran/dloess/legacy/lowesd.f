      subroutine lowesd(version, iv, liv, lv, v, d, n, f, ideg, nvmax,
     &                  setlf)
c
c     ../lowesd.f, with its error sent to ehg182.  setlf is read as an
c     integer, because a C caller's true is any value but 0.
c
      implicit none
      integer version, iv(*), liv, lv, d, n, ideg, nvmax, setlf
      double precision v(*), f

      call loessf_lowesd(version, iv, liv, lv, v, d, n, f, ideg, nvmax,
     &                   setlf .ne. 0)
      call loessf_report(iv(1))
      end
