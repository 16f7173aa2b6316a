      subroutine qrmult(linalg, n, k, qr, qraux, y)
c
c     The seam's product with Q.
c
c     qr, qraux  in      from qrfact, with the same linalg
c     y          in,out  (n) becomes Q y
c
      implicit none
      include 'limits.inc'
      integer linalg, n, k
      double precision qr(n, k), qraux(k), y(n)
      integer l, info
      double precision work(1)

      if (linalg .eq. LAPACK) then
         call dorm2r('L', 'N', n, 1, k, qr, n, qraux, y, n, work, info)
      else
         do l = min(k, n - 1), 1, -1
            call reflect(n - l + 1, qraux(l), qr(l, l), y(l))
         end do
      end if
      end
