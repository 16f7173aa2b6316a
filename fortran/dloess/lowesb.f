      subroutine lowesb(x, y, w, diagl, infl, iv, liv, lv, v)
c
c     Builds the k-d tree and fits the local model at its vertices.
c
c     x      in      (n, d) predictors
c     y, w   in      (n) response and weights
c     diagl  out     (n) diagonal of the hat matrix, if infl
c     infl   in      whether diagl is wanted
c     iv, v  in,out  workspace from lowesd, of lengths liv and lv
c
c     iv(1): 0, or E_UNSIZED, E_REBUILT, E_SLOPES, or a code of
c     check_model or ehg131.  After an error the call may be repeated.
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer liv, lv, iv(liv)
      double precision x(*), y(*), w(*), diagl(*), v(lv)
      logical infl
      integer k, fc, nc, nv, sing, info
      double precision fd, rcond
      logical setlf

      setlf = iv(P_PSI) .ne. iv(P_LQ)
      if (iv(I_SEQ) .eq. SEQ_BUILT) then
         info = E_REBUILT
      else if (iv(I_SEQ) .ne. SEQ_SIZED .and.
     &         iv(I_SEQ) .ne. SEQ_DIRECT) then
         info = E_UNSIZED
      else
         call check_model(iv, k, info)
         if (info .eq. 0 .and. setlf .and. k .le. iv(I_D)) then
            info = E_SLOPES
         end if
      end if
      iv(I_INFO) = info
      if (info .ne. 0) return

      fc = int(iv(I_N)*min(v(V_FCELL), 1d0))
      fd = v(V_FDIAM)
      rcond = v(V_RCOND)
      sing = iv(I_SING)
      call ehg131(iv, k, v(V_F), fc, fd, x, y, w, infl, diagl, setlf,
     &            nc, nv, iv(iv(P_A)), v(iv(P_XI)), iv(iv(P_LO)),
     &            iv(iv(P_HI)), iv(iv(P_C)), v(iv(P_V)),
     &            iv(iv(P_VHIT)), v(iv(P_VVAL)), iv(iv(P_LQ)),
     &            v(iv(P_LF)), iv(iv(P_PI)), iv(iv(P_PSI)),
     &            v(iv(P_DIST)), v(iv(P_ETA)), v(iv(P_W)),
     &            v(iv(P_VVAL2)), rcond, sing, info)
      iv(I_INFO) = info
      if (info .ne. 0) return

      iv(I_SEQ) = SEQ_BUILT
      iv(I_DIM) = k
      iv(I_NC) = nc
      iv(I_NV) = nv
      iv(I_SING) = sing
      v(V_FDIAM) = fd
      v(V_RCOND) = rcond
      end
