      subroutine qrunit(linalg, n, k, qr, qraux, m, row, w, head, work)
c
c     The seam's product of Q' with scaled unit vectors.
c
c     qr, qraux  in    from qrfact, with the same linalg; k < n
c     row        in    (m) rising, m <= BATCH
c     w          in    (n) vector b is w(row(b)) at row(b), else 0
c     head       out   (KMAX, m) the first k entries of each product
c     work       work  (n)
c
      implicit none
      include 'limits.inc'
      integer linalg, n, k, m, row(m)
      double precision qr(n, k), qraux(k), w(n), head(KMAX, m), work(n)
      integer b, l, info
      double precision spare(1)

      if (linalg .ne. LAPACK .and. m .gt. 2) then
         call linpack_units(n, k, qr, qraux, m, row, w, head)
         return
      end if
      do b = 1, m
         call clear(n, work)
         work(row(b)) = w(row(b))
         if (linalg .eq. LAPACK) then
            call dorm2r('L', 'T', n, 1, k, qr, n, qraux, work, n, spare,
     &                  info)
         else
            do l = 1, k
               call reflect(n - l + 1, qraux(l), qr(l, l), work(l))
            end do
         end if
         do l = 1, k
            head(l, b) = work(l)
         end do
      end do
      end
