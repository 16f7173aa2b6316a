      subroutine lowesg(x, y, w, iv, liv, lv, v, m, z, l, ihat, od, s)
c
c     lowesf with the local slopes.  The other arguments are lowesf's.
c
c     od  in   0 for values alone, d for values and slopes
c     s   out  (0:od, m)
c
c     iv(1): 0, or E_UNSIZED, E_NVMAX, or a code of check_model or
c     ehg136.
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer liv, lv, m, ihat, od, iv(liv)
      double precision x(*), y(*), w(*), v(lv), z(*), l(*), s(0:od, m)
      integer k, sing, info
      double precision rcond

      if (iv(I_SEQ) .lt. SEQ_SIZED .or. iv(I_SEQ) .gt. SEQ_LAST) then
         info = E_UNSIZED
      else if (iv(I_NVMAX) .lt. iv(I_NF)) then
         info = E_NVMAX
      else
         call check_model(iv, k, info)
      end if
      iv(I_INFO) = info
      if (info .ne. 0) return

      rcond = v(V_RCOND)
      sing = iv(I_SING)
      call ehg136(iv, k, v(V_F), x, y, w, m, z, ihat, l, od, s,
     &            iv(iv(P_PI)), v(iv(P_DIST)), v(iv(P_ETA)), v(iv(P_W)),
     &            rcond, sing, info)
      iv(I_INFO) = info
      if (info .ne. 0) return

      iv(I_SEQ) = SEQ_DIRECT
      iv(I_DIM) = k
      iv(I_SING) = sing
      v(V_RCOND) = rcond
      end
