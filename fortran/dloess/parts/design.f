      subroutine design(q, n, d, nf, k, deg, cdeg, x, y, psi, w, qr,
     &                  colnorm)
c
c     Fills the weighted design matrix, centred on q, and the response.
c     The terms are 1, the linear ones, then for each axis its square
c     and its products with the later axes.
c
c     q        in   (d)
c     k        in   number of terms
c     cdeg     in   (d) 1 drops that axis's square
c     x, y     in   (n, d) and (n)
c     psi, w   in   (nf) from neighbours
c     qr       out  (nf, k+1) the terms, then the response
c     colnorm  out  (k) the norm of each term, or 1 if that is 0
c
      implicit none
      include 'limits.inc'
      integer n, d, nf, k, deg, cdeg(d), psi(nf)
      double precision q(d), x(n, d), y(n), w(nf), qr(nf, k + 1),
     &                 colnorm(k)
      integer first, rows, base, i, j, jj, col
      double precision delta(STRIP, DMAX), root_of_squares

c     Gathering from one array at a time keeps that array in the cache.
      do i = 1, nf
         qr(i, k + 1) = w(i)*y(psi(i))
      end do
      do j = 1, d*min(deg, 1)
         do i = 1, nf
            qr(i, 1 + j) = x(psi(i), j) - q(j)
         end do
      end do

      call clear(k, colnorm)
      do first = 1, nf, STRIP
         base = first - 1
         rows = min(STRIP, nf - base)
         do i = base + 1, base + rows
            qr(i, 1) = w(i)
         end do
         col = 1
         do j = 1, d*min(deg, 1)
            col = col + 1
            do i = 1, rows
               delta(i, j) = qr(base + i, col)
               qr(base + i, col) = w(base + i)*delta(i, j)
            end do
         end do
         do j = 1, d*(deg/2)
            if (cdeg(j) .ge. 2) then
               col = col + 1
               do i = 1, rows
                  qr(base + i, col) = w(base + i)
     &                                *(delta(i, j)*delta(i, j))
               end do
            end if
            do jj = j + 1, d
               col = col + 1
               do i = 1, rows
                  qr(base + i, col) = qr(base + i, 1 + j)*delta(i, jj)
               end do
            end do
         end do
         call add_squares(rows, k, qr(first, 1), nf, colnorm)
      end do
      do j = 1, k
         colnorm(j) = root_of_squares(nf, qr(1, j), colnorm(j))
         if (colnorm(j) .eq. 0d0) colnorm(j) = 1d0
      end do
      end
