      subroutine median_gap(l, u, patience, key, pi, m, hurried, found)
c
c     Chooses where to cut positions l..u: at the median, or among ties
c     at the nearest place where the values differ.
c
c     netlib selects anew at each step away from the median, which takes
c     time quadratic in the number of ties and affects only their order.
c
c     patience  in      how far from the median to keep netlib's order
c     key, pi   in,out  (u) as in ehg106
c     m         out     the low son gets positions l..m
c     hurried   in,out  set if the search went further than patience
c     found     out     whether the values at m and m+1 differ
c
      implicit none
      integer l, u, patience, m, pi(u)
      double precision key(u)
      logical hurried, found
      integer offset, p

      m = l + (u - l)/2
      call ehg106(l, u, m, key, pi)
      found = .false.
      offset = 0
      do while (m + offset .lt. u .and. m + offset .ge. l)
         p = m + offset
         if (abs(offset) .le. patience) then
            if (offset .lt. 0) then
               call ehg106(l, p, p, key, pi)
            else
               call ehg106(p + 1, u, p + 1, key, pi)
            end if
         else if (offset - 1 .eq. patience) then
            call gather_ties(l, m, u, key, pi)
            hurried = .true.
         end if
         found = key(p) .ne. key(p + 1)
         if (found) then
            m = p
            exit
         end if
         offset = -offset
         if (offset .ge. 0) offset = offset + 1
      end do
      end
