      subroutine ehg127(iv, k, f, x, y, rw, q, od, s, psi, dist, qr, w,
     &                  qraux, sigma, u, v, rcond, sing, info)
c
c     One local fit: weighted least squares by QR, then the SVD of R.
c
c     iv      in      (HEADER) sizes and options
c     k       in      number of terms, from check_model
c     f       in      span
c     x       in      (n, d)
c     y, rw   in      (n) response and weights
c     q       in      (d) where to fit
c     s       out     (0:od) the value, then od slopes
c     psi     in,out  (n) as in neighbours
c     dist    work    (n)
c     w       out     (nf) as in neighbours
c     qr, qraux  out  (nf, k+1) and (KMAX), as in qrfact
c     sigma   out     (KMAX) singular values; 0 for negligible ones
c     u, v    out     (KMAX, KMAX) singular vectors; v in x's units
c     rcond   in,out  the least reciprocal condition number so far
c     sing    in,out  counts fits that needed the pseudoinverse
c     info    out     0, E_OVERFLOW, E_SVD, or a code of neighbours
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iv(HEADER), k, od, sing, info, psi(*)
      double precision f, x(*), y(*), rw(*), q(*), s(0:od), dist(*),
     &                 qr(iv(I_NF), k + 1), w(*), qraux(KMAX),
     &                 sigma(KMAX), u(KMAX, KMAX), v(KMAX, KMAX), rcond
      integer i, j, nf
      double precision colnorm(KMAX), r(KMAX, KMAX), tol

      nf = iv(I_NF)
      call neighbours(q, iv(I_N), iv(I_NDIST), nf, f, iv(I_KERNEL), x,
     &                rw, psi, dist, w, info)
      if (info .ne. 0) return
      call design(q, iv(I_N), iv(I_D), nf, k, iv(I_DEG), iv(I_CDEG), x,
     &            y, psi, w, qr, colnorm)
      do j = 1, k
         if (.not. (colnorm(j) .le. huge(tol))) info = E_OVERFLOW
         do i = 1, nf
            qr(i, j) = qr(i, j)/colnorm(j)
         end do
      end do
      if (info .ne. 0) return

      call qrfact(iv(I_LINALG), nf, k, qr, qraux)
      call clear(KMAX*KMAX, r)
      do j = 1, k
         do i = 1, j
            r(i, j) = qr(i, j)
         end do
      end do
      call svdfact(iv(I_LINALG), k, r, sigma, u, v, info)
      if (info .ne. 0) return

      tol = sigma(1)*(100d0*epsilon(tol))
      rcond = min(rcond, sigma(k)/sigma(1))
      if (sigma(k) .le. tol) sing = sing + 1
      do j = 1, k
         if (sigma(j) .le. tol) sigma(j) = 0d0
         do i = 1, k
            v(i, j) = v(i, j)/colnorm(i)
         end do
      end do
      call coefficients(k, sigma, u, v, qr(1, k + 1), od, s)
      end
