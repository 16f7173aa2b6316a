      subroutine check_built(iv, needlf)
c
c     Checks that lowesb has left a surface in the workspace.
c
c     iv      in,out  (HEADER); iv(1) becomes 0, or E_DIRECT, E_UNBUILT,
c                     E_NO_LF
c     needlf  in      whether the vertex operators are needed too
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iv(HEADER)
      logical needlf

      if (iv(I_SEQ) .eq. SEQ_DIRECT) then
         iv(I_INFO) = E_DIRECT
      else if (iv(I_SEQ) .ne. SEQ_BUILT) then
         iv(I_INFO) = E_UNBUILT
      else if (needlf .and. iv(P_W) .eq. iv(P_LF)) then
         iv(I_INFO) = E_NO_LF
      else
         iv(I_INFO) = 0
      end if
      end
