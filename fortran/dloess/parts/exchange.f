      subroutine exchange(i, j, key, pi)
c
c     Exchanges positions i and j of both key and pi.
c
      implicit none
      integer i, j, pi(*)
      double precision key(*)
      integer label
      double precision t

      t = key(i)
      key(i) = key(j)
      key(j) = t
      label = pi(i)
      pi(i) = pi(j)
      pi(j) = label
      end
