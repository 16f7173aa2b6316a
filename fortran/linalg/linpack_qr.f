      subroutine linpack_qr(n, k, x, qraux)
c
c     qrfact in LINPACK's order of operations.
c
c     Step l needs two sums over all rows: the norm of column l, then
c     its products with the later columns.  Each column receives the
c     update of step l-1 in the same pass as its sum, so a step reads
c     the matrix from memory only once.  The columns take turns, a slice
c     of rows at a time, so that their sums run side by side.
c
      implicit none
      include 'limits.inc'
      integer n, k
      double precision x(n, k + 1), qraux(k)
      integer i, j, l, prior
      double precision t(KMAX + 1), total(KMAX + 1), norm, scale,
     &                 root_of_squares

c     Below row prior, column j is still owed t(j) times column prior.
      call clear(k + 1, t)
      prior = 1
      do l = 1, k
         total(l) = 0d0
         if (t(l) .eq. 0d0) then
            do i = l, n
               total(l) = total(l) + x(i, l)*x(i, l)
            end do
         else
            do i = l, n
               x(i, l) = x(i, l) + t(l)*x(i, prior)
               total(l) = total(l) + x(i, l)*x(i, l)
            end do
         end if
         norm = 0d0
         if (l .lt. n) norm = root_of_squares(n - l + 1, x(l, l),
     &                                        total(l))
         qraux(l) = 0d0
         if (norm .eq. 0d0) then
            do j = l + 1, k + 1
               call axpy(n - l + 1, t(j), x(l, prior), x(l, j))
               t(j) = 0d0
            end do
            cycle
         end if

         if (x(l, l) .lt. 0d0) norm = -norm
         scale = 1d0/norm
         qraux(l) = 1d0 + scale*x(l, l)
         do j = l + 1, k + 1
            call axpy(1, t(j), x(l, prior), x(l, j))
            total(j) = 0d0 + qraux(l)*x(l, j)
         end do
         do i = l + 1, n - SLICE + 1, SLICE
            call update_and_dot(SLICE, k + 1 - l, n, t(l + 1),
     &                          x(i, prior), scale, x(i, l),
     &                          x(i, l + 1), total(l + 1))
         end do
         if (i .le. n) then
            call update_and_dot(n - i + 1, k + 1 - l, n, t(l + 1),
     &                          x(i, prior), scale, x(i, l),
     &                          x(i, l + 1), total(l + 1))
         end if

         x(l, l) = -norm
         do j = l + 1, k + 1
            t(j) = -total(j)/qraux(l)
            call axpy(1, t(j), qraux(l), x(l, j))
         end do
         prior = l
      end do
      if (k .lt. n) then
         call axpy(n - k, t(k + 1), x(k + 1, prior), x(k + 1, k + 1))
      end if
      end
