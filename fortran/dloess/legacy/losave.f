      subroutine losave(iunit, iv, liv, lv, v)
c
c     Writes the surface as text.  17 digits keep every bit.
c
c     iunit  in      a unit for formatted output
c     iv     in,out  (liv) workspace; only iv(1) changes
c     v      in      (lv) workspace
c
c     Errors: E_DIRECT, E_UNBUILT.
c
      implicit none
      include 'slots.inc'
      integer iunit, liv, lv, iv(liv)
      double precision v(lv)
      integer d, i, k, at

      call loessf_check_built(iv, .false.)
      if (iv(I_INFO) .ne. 0) then
         call loessf_report(iv(I_INFO))
         return
      end if

      d = iv(I_D)
      write (iunit, '(i0, 2(1x, i0))') d, iv(I_NC), iv(I_NV)
      do k = 0, d - 1
         at = iv(P_V) + k*iv(I_NVMAX)
         write (iunit, '(2es25.16e3)') v(at), v(at + iv(I_VC) - 1)
      end do
      do i = 0, iv(I_NC) - 1
         if (iv(iv(P_A) + i) .eq. 0) then
            write (iunit, '(a)') '0 0'
         else
            write (iunit, '(i0, es25.16e3)') iv(iv(P_A) + i),
     &                                       v(iv(P_XI) + i)
         end if
      end do
      do i = 0, iv(I_NV) - 1
         at = iv(P_VVAL) + i*(d + 1)
         write (iunit, '(9es25.16e3)') (v(at + k), k = 0, d)
      end do
c     A C caller has no way to close the unit.
      flush (iunit)
      end
