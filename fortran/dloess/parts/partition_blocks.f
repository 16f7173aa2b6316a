      subroutine partition_blocks(t, i, j, key, pi)
c
c     The bulk of ehg106's partition, free of unpredictable branches.
c
c     Hoare's scans exchange the p-th misplaced value from the left with
c     the p-th from the right.  Listing those of a block at each end and
c     then pairing them off makes the very same exchanges.
c
c     t        in      the pivot
c     i, j     in,out  where the two scans are to resume
c     key, pi  in,out  as in ehg106
c
      implicit none
      include 'limits.inc'
      integer i, j, pi(*)
      double precision t, key(*)
      integer WIDEST
      parameter (WIDEST = 32*SLICE)
      integer left(WIDEST + 1), right(WIDEST + 1)
      integer l, r, nextl, nextr, endl, endr, p, pairs, width, first,
     &        hit(SLICE)

c     Positions l..r are unseen; left(nextl:endl-1) await a partner.
      l = i
      r = j
      nextl = 1
      endl = 1
      nextr = 1
      endr = 1
      do while (r - l .ge. 2*SLICE)
         width = min(WIDEST, SLICE*((r - l)/(2*SLICE)))
c        A slice is read before any of it is listed, so that no load has
c        to wait for the address of a store.
         if (nextl .eq. endl) then
            nextl = 1
            endl = 1
            do first = l, l + width - 1, SLICE
               do p = 1, SLICE
                  hit(p) = 1
                  if (key(first + p - 1) .lt. t) hit(p) = 0
               end do
               do p = 1, SLICE
                  left(endl) = first + p - 1
                  endl = endl + hit(p)
               end do
            end do
            l = l + width
         end if
         if (nextr .eq. endr) then
            nextr = 1
            endr = 1
            do first = r, r - width + 1, -SLICE
               do p = 1, SLICE
                  hit(p) = 1
                  if (key(first - p + 1) .gt. t) hit(p) = 0
               end do
               do p = 1, SLICE
                  right(endr) = first - p + 1
                  endr = endr + hit(p)
               end do
            end do
            r = r - width
         end if
         pairs = min(endl - nextl, endr - nextr)
         do p = 0, pairs - 1
            call exchange(left(nextl + p), right(nextr + p), key, pi)
         end do
         nextl = nextl + pairs
         nextr = nextr + pairs
      end do
      if (nextl .lt. endl) l = left(nextl)
      if (nextr .lt. endr) r = right(nextr)
      i = l
      j = r
      end
