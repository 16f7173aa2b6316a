      subroutine plain_rows(n, l, qr, first, last, t, total)
c
c     The inner loop of linpack_units: continues the products with
c     reflector l over rows in which every vector started as zero.
c
c     t      in      (BATCH, l-1) multipliers of the earlier reflectors
c     total  in,out  (BATCH)
c
      implicit none
      include 'limits.inc'
      integer n, l, first, last
      double precision qr(n, l), t(BATCH, l), total(BATCH)
      integer b, i, p
      double precision entry(BATCH), running(BATCH)

      if (l .eq. 1) return
      do b = 1, BATCH
         running(b) = total(b)
      end do
c     Unrolled in full, the loops over b would not be vectorised.
      do i = first, last
!GCC$    UNROLL 8
         do b = 1, BATCH
            entry(b) = t(b, 1)*qr(i, 1)
         end do
         do p = 2, l - 1
!GCC$       UNROLL 8
            do b = 1, BATCH
               entry(b) = entry(b) + t(b, p)*qr(i, p)
            end do
         end do
!GCC$    UNROLL 8
         do b = 1, BATCH
            running(b) = running(b) + qr(i, l)*entry(b)
         end do
      end do
      do b = 1, BATCH
         total(b) = running(b)
      end do
      end
