      subroutine deviation(n, x, unit, sd)
c
c     The standard deviation of x(1:n), n > 1, in the order of netlib's
c     driver.
c
c     unit  in   a power of two near the spread of x
c     sd    out
c
      implicit none
      integer n
      double precision x(n), unit, sd
      integer i
      double precision mean, t

      mean = 0d0
      do i = 1, n
         mean = mean + x(i)*(1d0/unit)
      end do
      mean = mean/n
      sd = 0d0
      do i = 1, n
         t = x(i)*(1d0/unit) - mean
         sd = sd + t*t
      end do
      sd = unit*sqrt(sd/(n - 1))
      end
