      subroutine ehg136(iv, k, f, x, y, rw, m, z, ihat, l, od, s, psi,
     &                  dist, qr, w, rcond, sing, info)
c
c     Local fits at m points.
c
c     z        in   (m, d)
c     ihat, l       as in lowesf
c     s        out  (0:od, m) values and slopes
c     info     out  0, E_IHAT, or a code of ehg127
c     The rest are ehg127's; psi, dist, qr and w are workspace.
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iv(HEADER), k, m, ihat, od, sing, info, psi(*)
      double precision f, x(*), y(*), rw(*), z(m, *), l(m, *),
     &                 s(0:od, m), dist(*), qr(*), w(*), rcond
      integer i, j, p, nf, row(BATCH)
      double precision q(DMAX), qraux(KMAX), sigma(KMAX), u(KMAX, KMAX),
     &                 v(KMAX, KMAX), head(KMAX, BATCH)

      info = 0
      if (ihat .eq. 1 .and. m .ne. iv(I_N)) info = E_IHAT
      if (info .ne. 0) return
      nf = iv(I_NF)
      if (ihat .eq. 2 .and. m .gt. 0) then
         do j = 1, iv(I_N)
            call clear(m, l(1, j))
         end do
      end if
      call identity(iv(I_N), psi)
      do p = 1, m
         do j = 1, iv(I_D)
            q(j) = z(p, j)
         end do
         call ehg127(iv, k, f, x, y, rw, q, od, s(0, p), psi, dist, qr,
     &               w, qraux, sigma, u, v, rcond, sing, info)
         if (info .ne. 0) return

         if (ihat .eq. 1) then
            do i = 1, nf
               if (psi(i) .eq. p) exit
            end do
            if (i .gt. nf) info = E_IHAT
            if (info .ne. 0) return
            row(1) = i
            call qrunit(iv(I_LINALG), nf, k, qr, qraux, 1, row, w, head,
     &                  dist)
            call coefficients(k, sigma, u, v, head, 0, l(p, 1))
         else if (ihat .eq. 2) then
            do j = 1, k
               call operator_term(iv(I_LINALG), nf, k, qr, qraux, w,
     &                            sigma(j), u(1, j), dist)
               do i = 1, nf
                  l(p, psi(i)) = l(p, psi(i)) + v(1, j)*dist(i)
               end do
            end do
         end if
      end do
      end
