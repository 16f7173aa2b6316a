      subroutine loread(iunit, d, vc, nc, nv, iv, liv, lv, v)
c
c     Reads a saved surface into a workspace that is ready for lowese.
c
c     iunit, d, vc, nc, nv  in  as lohead left them
c     iv   out  (liv)
c     liv  in   at least 49 + (vc+3)*nc
c     lv   in   at least 49 + (2*d+1)*nv + nc
c     v    out  (lv)
c
c     Errors: E_DIM, E_LIV, E_LV, E_CORRUPT.  The workspace then holds
c     no surface.
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iunit, d, vc, nc, nv, liv, lv, iv(liv)
      double precision v(lv)
      integer i, info

      do i = 1, min(liv, HEADER)
         iv(i) = 0
      end do
c     Sizes are checked in floating point, where they cannot wrap.
      if (d .lt. 1 .or. d .gt. DMAX) then
         info = E_DIM
      else if (vc .ne. 2**d .or. nc .lt. 1 .or. nv .lt. vc) then
         info = E_CORRUPT
      else if (HEADER + (vc + 3d0)*nc .gt. liv) then
         info = E_LIV
      else if (HEADER + (2*d + 1d0)*nv + nc .gt. lv) then
         info = E_LV
      else
         iv(I_D) = d
         iv(I_VC) = vc
         iv(I_NC) = nc
         iv(I_NCMAX) = nc
         iv(I_NV) = nv
         iv(I_NVMAX) = nv
         iv(P_A) = HEADER + 1
         iv(P_C) = iv(P_A) + nc
         iv(P_HI) = iv(P_C) + vc*nc
         iv(P_LO) = iv(P_HI) + nc
         iv(P_V) = HEADER + 1
         iv(P_VVAL) = iv(P_V) + d*nv
         iv(P_XI) = iv(P_VVAL) + (d + 1)*nv
         call loessf_read_tree(iunit, d, vc, nc, nv, v(iv(P_V)),
     &                         iv(iv(P_A)), v(iv(P_XI)), v(iv(P_VVAL)),
     &                         info)
         if (info .eq. 0) then
            call loessf_regrow(d, vc, nc, nc, nv, nv, v(iv(P_V)),
     &                         iv(iv(P_A)), v(iv(P_XI)), iv(iv(P_C)),
     &                         iv(iv(P_HI)), iv(iv(P_LO)), info)
         end if
         if (info .eq. 0) then
            iv(I_SEQ) = SEQ_BUILT
         else
            info = E_CORRUPT
         end if
      end if
      if (liv .ge. I_INFO) iv(I_INFO) = info
      call loessf_report(info)
      end
