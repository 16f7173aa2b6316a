      subroutine update_and_dot(rows, k, ldx, t, prior, scale, u, x,
     &                          total)
c
c     The inner loop of linpack_qr, over a few rows: scales u, adds
c     t(j)*prior to column j of x, and continues its product with u.
c
c     t      in      (k)
c     prior  in      (rows) the previous reflector
c     u      in,out  (rows) the present one
c     x      in,out  (ldx, k)
c     total  in,out  (k)
c
      implicit none
      integer rows, k, ldx
      double precision t(k), prior(rows), scale, u(rows), x(ldx, k),
     &                 total(k)
      integer i, j

      do i = 1, rows
         u(i) = scale*u(i)
      end do
      do j = 1, k
         if (t(j) .eq. 0d0) then
!GCC$       UNROLL 4
            do i = 1, rows
               total(j) = total(j) + u(i)*x(i, j)
            end do
         else
!GCC$       UNROLL 4
            do i = 1, rows
               x(i, j) = x(i, j) + t(j)*prior(i)
               total(j) = total(j) + u(i)*x(i, j)
            end do
         end if
      end do
      end
