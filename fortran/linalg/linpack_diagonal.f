      subroutine linpack_diagonal(k, sigma, e, u, v, info)
c
c     Second half of the SVD in LINPACK's order: Golub and Reinsch's
c     iteration drives the superdiagonal to zero.
c
c     sigma, e, u, v  in,out  from linpack_bidiagonal; the SVD on exit
c     info            out     0, or E_SVD
c
      implicit none
      include 'limits.inc'
      integer k, info
      double precision sigma(k), e(k), u(KMAX, k), v(KMAX, k)
      integer MAXSWEEPS
      parameter (MAXSWEEPS = 30)
      integer i, j, m, p, sweeps
      double precision c, f, s, t

      info = E_SVD
      m = k
      sweeps = 0
      do while (m .gt. 0)
         if (sweeps .ge. MAXSWEEPS) return
c        The block p..m has no negligible superdiagonal entry.
         do p = m, 2, -1
            t = abs(sigma(p - 1)) + abs(sigma(p))
            if (t + abs(e(p - 1)) .eq. t) then
               e(p - 1) = 0d0
               exit
            end if
         end do
         if (p .eq. m) then
            call linpack_settle(k, m, sigma, u, v)
            sweeps = 0
            m = m - 1
            cycle
         end if

         do j = m, p, -1
            t = 0d0
            if (j .lt. m) t = abs(e(j))
            if (j .gt. p) t = t + abs(e(j - 1))
            if (t + abs(sigma(j)) .eq. t) then
               sigma(j) = 0d0
               exit
            end if
         end do
         if (j .lt. p) then
            call linpack_sweep(k, p, m, sigma, e, u, v)
            sweeps = sweeps + 1
         else if (j .eq. m) then
c           Chase the entry above the zero up its column.
            f = e(m - 1)
            e(m - 1) = 0d0
            do i = m - 1, p, -1
               call givens(sigma(i), f, c, s)
               if (i .gt. p) then
                  f = -s*e(i - 1)
                  e(i - 1) = c*e(i - 1)
               end if
               call rotate(k, v(1, i), v(1, m), c, s)
            end do
         else
c           Chase the entry beside the zero along its row.
            f = e(j)
            e(j) = 0d0
            do i = j + 1, m
               call givens(sigma(i), f, c, s)
               f = -s*e(i)
               e(i) = c*e(i)
               call rotate(k, u(1, i), u(1, j), c, s)
            end do
         end if
      end do
      info = 0
      end
