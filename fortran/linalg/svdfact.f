      subroutine svdfact(linalg, k, r, sigma, u, v, info)
c
c     The seam's singular value decomposition, r = u diag(sigma) v'.
c
c     linalg  in      LINPACK or LAPACK
c     r       in,out  (KMAX, k) a square matrix; destroyed
c     sigma   out     (k) falling
c     u, v    out     (KMAX, k)
c     info    out     0, or E_SVD
c
      implicit none
      include 'limits.inc'
      integer linalg, k, info
      double precision r(KMAX, k), sigma(k), u(KMAX, k), v(KMAX, k)
      integer i, j
      double precision e(KMAX), vt(KMAX, KMAX), work(5*KMAX)

c     LAPACK may stop the program on an entry that is not finite.
      info = E_SVD
      do j = 1, k
         do i = 1, k
            if (.not. (abs(r(i, j)) .le. huge(1d0))) return
         end do
      end do
      if (linalg .eq. LAPACK) then
         call dgesvd('A', 'A', k, k, r, KMAX, sigma, u, KMAX, vt, KMAX,
     &               work, 5*KMAX, info)
         if (info .ne. 0) info = E_SVD
         do j = 1, k
            do i = 1, k
               v(i, j) = vt(j, i)
            end do
         end do
      else
         call linpack_bidiagonal(k, r, sigma, e, u, v)
         call linpack_diagonal(k, sigma, e, u, v, info)
      end if
      end
