      subroutine gather_ties(l, m, u, key, pi)
c
c     After position m has been selected among l..u, brings all values
c     equal to key(m) together around it, in linear time.
c
c     key, pi  in,out  (u) as in ehg106
c
      implicit none
      integer l, m, u, pi(u)
      double precision key(u)
      integer i, first, last

      first = l
      last = u
      do i = l, u
         if (key(i) .lt. key(m)) first = first + 1
         if (key(i) .gt. key(m)) last = last - 1
      end do
      call ehg106(l, m, first, key, pi)
      call ehg106(m, u, last, key, pi)
      end
