      subroutine linpack_units(n, k, qr, qraux, m, row, w, head)
c
c     qrunit in LINPACK's order of operations, for a batch at once.
c
c     The vectors are never stored.  Before reflection l, entry i of
c     vector b is its start plus t(b,p)*qr(i,p) for p = 1..l-1, in that
c     order, and it is cheaper to redo this in registers than to load.
c     The sums of a batch are independent, so they vectorise.
c
      implicit none
      include 'limits.inc'
      integer n, k, m, row(m)
      double precision qr(n, k), qraux(k), w(n), head(KMAX, m)
      integer b, i, l, p, next
      double precision t(BATCH, KMAX), entry(BATCH), total(BATCH), u

      call clear(BATCH*k, t)
      do l = 1, k
         call clear(BATCH, total)
c        Only row l and the batch's own rows need care.
         b = 1
         i = l
         do while (i .le. n)
            call clear(BATCH, entry)
            do while (b .le. m)
               if (row(b) .gt. i) exit
               if (row(b) .eq. i) entry(b) = w(i)
               b = b + 1
            end do
            do p = 1, l - 1
               call axpy(BATCH, qr(i, p), t(1, p), entry)
            end do
            u = qr(i, l)
            if (i .eq. l) then
               u = qraux(l)
               do p = 1, m
                  head(l, p) = entry(p)
               end do
            end if
            call axpy(BATCH, u, entry, total)

            next = n + 1
            if (b .le. m) next = row(b)
            call plain_rows(n, l, qr, i + 1, next - 1, t, total)
            i = next
         end do
         if (qraux(l) .eq. 0d0) cycle
         do b = 1, m
            t(b, l) = -total(b)/qraux(l)
            head(l, b) = head(l, b) + t(b, l)*qraux(l)
         end do
      end do
      end
