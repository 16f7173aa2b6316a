      subroutine lofort(iunit, iv, liv, lv, v)
c
c     Writes the surface as double precision function loeval(z), in
c     fixed form.  The arguments and the errors are losave's.
c
      implicit none
      include 'slots.inc'
      integer iunit, liv, lv, iv(liv)
      double precision v(lv)
      integer d, vc, nc, nv, i, k
      character*(*) TEXT, NUMBERS
      parameter (TEXT = '(6x, a)', NUMBERS = '(6x, *(a, :, i0))')

      call loessf_check_built(iv, .false.)
      if (iv(I_INFO) .ne. 0) then
         call loessf_report(iv(I_INFO))
         return
      end if

      d = iv(I_D)
      vc = iv(I_VC)
      nc = iv(I_NC)
      nv = iv(I_NV)
      write (iunit, TEXT) 'double precision function loeval(z)',
     &                    'integer d, vc, nc, nv'
      write (iunit, NUMBERS) 'parameter (d = ', d, ', vc = ', vc,
     &                       ', nc = ', nc, ', nv = ', nv, ')'
      write (iunit, TEXT)
     &   'integer a(nc), hi(nc), lo(nc), c(vc*nc)',
     &   'double precision z(d), xi(nc), v(nv*d), vval((d + 1)*nv)',
     &   'double precision ehg128', 'external ehg128'
      do i = 1, nc
         k = iv(iv(P_A) + i - 1)
         write (iunit, NUMBERS) 'data a(', i, ') /', k, '/'
         if (k .eq. 0) cycle
         write (iunit, NUMBERS) 'data hi(', i, '), lo(', i, ') /',
     &      iv(iv(P_HI) + i - 1), ', ', iv(iv(P_LO) + i - 1), '/'
         call loessf_write_data(iunit, 'xi', i, v(iv(P_XI) + i - 1))
      end do
      do i = 1, vc*nc
         write (iunit, NUMBERS) 'data c(', i, ') /',
     &                          iv(iv(P_C) + i - 1), '/'
      end do
      do k = 0, d - 1
         do i = 1, nv
            call loessf_write_data(iunit, 'v', k*nv + i,
     &                             v(iv(P_V) + k*iv(I_NVMAX) + i - 1))
         end do
      end do
      do i = 1, (d + 1)*nv
         call loessf_write_data(iunit, 'vval', i, v(iv(P_VVAL) + i - 1))
      end do
      write (iunit, TEXT)
     &   'loeval = ehg128(z, d, nc, vc, a, xi, lo, hi, c, v, nv, vval)',
     &   'end'
      flush (iunit)
      end
