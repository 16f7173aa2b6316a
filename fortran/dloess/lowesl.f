      subroutine lowesl(iv, liv, lv, v, m, z, l)
c
c     The matrix that maps y to the surface's values at z.  Needs setlf.
c
c     iv, v  in,out  workspace after lowesb, of lengths liv and lv
c     z      in      (m, d) points
c     l      out     (m, n)
c
c     iv(1): 0, or E_DIRECT, E_UNBUILT, E_NO_LF, E_OUTSIDE.
c
      implicit none
      include 'slots.inc'
      integer liv, lv, m, iv(liv)
      double precision v(lv), z(*), l(*)

      call check_built(iv, .true.)
      if (iv(I_INFO) .ne. 0) return
      call ehg191(iv(I_D), iv(I_VC), iv(I_NVMAX), iv(iv(P_A)),
     &            v(iv(P_XI)), iv(iv(P_LO)), iv(iv(P_C)),
     &            v(iv(P_V)), iv(I_N), iv(I_NF), iv(I_NV), iv(iv(P_LQ)),
     &            v(iv(P_LF)), v(iv(P_VVAL2)), m, z, l, iv(I_INFO))
      end
