      subroutine ehg129(l, u, d, x, pi, n, sigma)
c
c     The spread of points pi(l:u) along each of axes 1..d.
c
c     x      in   (n, d)
c     sigma  out  (d) largest less smallest coordinate
c
      implicit none
      integer l, u, d, n, pi(n)
      double precision x(n, d), sigma(d)
      integer i, k
      double precision low, high

      do k = 1, d
         low = x(pi(l), k)
         high = low
         do i = l + 1, u
            low = min(low, x(pi(i), k))
            high = max(high, x(pi(i), k))
         end do
         sigma(k) = high - low
      end do
      end
