      subroutine ehg106(il, ir, k, key, pi)
c
c     Moves the value of rank k among positions il..ir to position k,
c     with none larger before it and none smaller after (Floyd and
c     Rivest's SELECT, without sampling).  The order that it leaves
c     fixes the rounding of the local fits, so every exchange counts.
c
c     key  in,out  (ir) the values
c     pi   in,out  (ir) their labels, which move with them
c
      implicit none
      integer il, ir, k, pi(ir)
      double precision key(ir)
      integer i, j, l, r
      double precision t

      l = il
      r = ir
      do while (r .gt. l)
         t = key(k)
         call exchange(l, k, key, pi)
         if (key(r) .gt. t) call exchange(l, r, key, pi)
         i = l
         j = r
         do while (i .lt. j)
            call exchange(i, j, key, pi)
            i = i + 1
            j = j - 1
            if (j - i .gt. 16) call partition_blocks(t, i, j, key, pi)
            do while (key(i) .lt. t)
               i = i + 1
            end do
            do while (key(j) .gt. t)
               j = j - 1
            end do
         end do
         if (.not. (key(l) .lt. t)) then
            call exchange(l, j, key, pi)
         else
            j = j + 1
            call exchange(r, j, key, pi)
         end if
         if (j .le. k) l = j + 1
         if (k .le. j) r = j - 1
      end do
      end
