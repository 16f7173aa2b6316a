      subroutine ehg192(y, d, nf, nv, nvmax, lq, lf, vval)
c
c     The vertex values and slopes for a new response.
c
c     y       in   (n)
c     lq, lf  in   from ehg139
c     vval    out  (0:d, nv)
c
      implicit none
      integer d, nf, nv, nvmax, lq(nvmax, nf)
      double precision y(*), lf(0:d, nvmax, nf), vval(0:d, nv)
      integer i, p, r

      call clear((d + 1)*nv, vval)
      do p = 1, nf
         do i = 1, nv
            do r = 0, d
               vval(r, i) = vval(r, i) + y(lq(i, p))*lf(r, i, p)
            end do
         end do
      end do
      end
