      subroutine loessf_watch_ehg141(trl, n, deg, k, d, nsing, dk,
     &                               delta1, delta2, info)
c
c     ../ehg141_deltas.f, with a warning for a trace out of range.
c
      implicit none
      integer n, deg, k, d, nsing, dk, info
      double precision trl, delta1, delta2

      call loessf_ehg141(trl, n, deg, k, d, nsing, dk, delta1, delta2,
     &                   info)
      if (info .gt. 0) then
         call loessf_warn_reals('Chernobyl! trL<k', [trl], 1, 1)
      else if (info .lt. 0) then
         call loessf_warn_reals('Chernobyl! trL>n', [trl], 1, 1)
      end if
      end
