      double precision function twice_median(n, key, pi)
c
c     The sum of the two middle values of key (for odd n, the middle one
c     twice).
c
c     key  in,out  (n); comes back permuted
c     pi   out     (n) that permutation
c
      implicit none
      integer n, pi(n)
      double precision key(n)
      integer m

      call identity(n, pi)
      m = n/2 + 1
      call ehg106(1, n, m, key, pi)
      if (mod(n, 2) .eq. 0) then
         call ehg106(1, m - 1, m - 1, key, pi)
         twice_median = key(m - 1) + key(m)
      else
         twice_median = 2d0*key(m)
      end if
      end
