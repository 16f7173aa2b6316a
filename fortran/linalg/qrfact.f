      subroutine qrfact(linalg, n, k, x, qraux)
c
c     The seam's Householder QR, without pivoting.
c
c     linalg  in      LINPACK or LAPACK
c     x       in,out  (n, k+1), k <= min(n, KMAX).  R and the reflectors
c                     replace the first k columns, Q'y the last, y.
c     qraux   out     (k) the rest of the reflectors
c
      implicit none
      include 'limits.inc'
      integer linalg, n, k
      double precision x(n, k + 1), qraux(k)
      integer info
      double precision work(KMAX)

      if (linalg .eq. LAPACK) then
         call dgeqr2(n, k, x, n, qraux, work, info)
         call dorm2r('L', 'T', n, 1, k, x, n, qraux, x(1, k + 1), n,
     &               work, info)
      else
         call linpack_qr(n, k, x, qraux)
      end if
      end
