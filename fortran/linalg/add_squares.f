      subroutine add_squares(rows, k, x, ldx, total)
c
c     Continues the sums of squares of k columns over some more rows.
c
c     x      in      (ldx, k)
c     total  in,out  (k)
c
      implicit none
      include 'limits.inc'
      integer rows, k, ldx
      double precision x(ldx, k), total(k)
      integer base, i, j

c     Each sum keeps its order.  Taking the columns in turn, a few rows
c     at a time, lets the processor run them side by side.
      do base = 0, rows - SLICE, SLICE
         do j = 1, k
!GCC$       UNROLL 4
            do i = 1, SLICE
               total(j) = total(j) + x(base + i, j)*x(base + i, j)
            end do
         end do
      end do
      do j = 1, k
         do i = base + 1, rows
            total(j) = total(j) + x(i, j)*x(i, j)
         end do
      end do
      end
