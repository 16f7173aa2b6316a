      subroutine loessf_watch_ehg127(iv, k, f, x, y, rw, q, od, s, psi,
     &                               dist, qr, w, qraux, sigma, u, v,
     &                               rcond, sing, info)
c
c     ../ehg127_local_fit.f, with warnings at a workspace's first two
c     singular fits, and ahead of the error for no weight.
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iv(HEADER), k, od, sing, info, psi(*)
      double precision f, x(*), y(*), rw(*), q(*), s(*), dist(*), qr(*),
     &                 w(*), qraux(*), sigma(*), u(*), v(*), rcond
      integer before
      double precision rho

      before = sing
      call loessf_ehg127(iv, k, f, x, y, rw, q, od, s, psi, dist, qr, w,
     &                   qraux, sigma, u, v, rcond, sing, info)
      if (sing .eq. before .and. info .ne. E_WEIGHTS) return

c     The squared radius; neighbours has left its distances in dist.
      rho = dist(iv(I_NF))*max(1d0, f)
      if (info .eq. E_WEIGHTS) then
         call loessf_warn_reals('at ', q, iv(I_NDIST), 1)
         call loessf_warn_reals('radius ', [rho], 1, 1)
      else if (sing .eq. 1) then
         call loessf_warn_reals('Warning. pseudoinverse used at', q,
     &                          iv(I_D), 1)
         call loessf_warn_reals('neighborhood radius', [sqrt(rho)], 1,
     &                          1)
         call loessf_warn_reals('reciprocal condition number ', [rcond],
     &                          1, 1)
      else if (sing .eq. 2) then
         call loessf_warn_reals(
     &      'There are other near singularities as well.', [rho], 1, 1)
      end if
      end
