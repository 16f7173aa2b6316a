      subroutine lowesr(y, iv, liv, lv, v)
c
c     Refits the surface to a new response.  Needs setlf.
c
c     y      in      (n)
c     iv, v  in,out  workspace after lowesb, of lengths liv and lv
c
c     iv(1): 0, or E_DIRECT, E_UNBUILT, E_NO_LF.
c
      implicit none
      include 'slots.inc'
      integer liv, lv, iv(liv)
      double precision y(*), v(lv)

      call check_built(iv, .true.)
      if (iv(I_INFO) .ne. 0) return
      call ehg192(y, iv(I_D), iv(I_NF), iv(I_NV), iv(I_NVMAX),
     &            iv(iv(P_LQ)), v(iv(P_LF)), v(iv(P_VVAL)))
      end
