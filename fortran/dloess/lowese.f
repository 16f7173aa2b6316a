      subroutine lowese(iv, liv, lv, v, m, z, s)
c
c     Evaluates the surface that lowesb built.
c
c     iv  in,out  (liv) workspace; only iv(1) changes
c     v   in      (lv) workspace
c     z   in      (m, d) points
c     s   out     (m) values
c
c     iv(1): 0, or E_DIRECT, E_UNBUILT, E_OUTSIDE.
c
      implicit none
      include 'slots.inc'
      integer liv, lv, m, iv(liv)
      double precision v(lv), z(*), s(m)

      call check_built(iv, .false.)
      if (iv(I_INFO) .ne. 0) return
      call ehg133(iv(I_D), iv(I_VC), iv(I_NVMAX), iv(iv(P_A)),
     &            v(iv(P_XI)), iv(iv(P_LO)), iv(iv(P_C)),
     &            v(iv(P_V)), v(iv(P_VVAL)), m, z, s, iv(I_INFO))
      end
