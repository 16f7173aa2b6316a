      subroutine lowesb(x, y, w, diagl, infl, iv, liv, lv, v)
c
c     ../lowesb.f, with its error sent to ehg182, and a warning if the
c     tree has filled the workspace.  infl is read as lowesd's setlf is.
c
      implicit none
      include 'slots.inc'
      integer infl, iv(*), liv, lv
      double precision x(*), y(*), w(*), diagl(*), v(*)

      call loessf_lowesb(x, y, w, diagl, infl .ne. 0, iv, liv, lv, v)
      if (iv(I_INFO) .ne. 0) then
         call loessf_report(iv(I_INFO))
      else if (iv(I_NV) + iv(I_VC)/2 .gt. iv(I_NVMAX)) then
         call loessf_warn_integer(
     &      'Warning. k-d tree limited by memory; nvmax=', iv(I_NVMAX))
      else if (iv(I_NC) + 2 .gt. iv(I_NCMAX)) then
         call loessf_warn_integer(
     &      'Warning. k-d tree limited by memory. ncmax=', iv(I_NCMAX))
      end if
      end
