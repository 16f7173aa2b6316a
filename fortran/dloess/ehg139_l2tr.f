      subroutine ehg139(iv, k, f, x, y, rw, d, nvmax, nc, nv, a, xi, lo,
     &                  hi, c, v, pi, vval, infl, diagl, setlf, lq, lf,
     &                  psi, dist, qr, w, vval2, rcond, sing, info)
c
c     Local fits at the vertices, with their influence if wanted.
c
c     nc, nv, a, xi, lo, hi, c, v, pi  in  the tree, from ehg124
c     vval   out   (0:d, nv) value and slopes at each vertex
c     diagl  out   (n) diagonal of the hat matrix, if infl
c     lq     out   (nvmax, nf) each vertex's neighbours, if setlf
c     lf     out   (0:d, nvmax, nf) their weights in vval, if setlf
c     vval2  work  (0:d, nv)
c     info   out   a code of ehg127 or add_leverage
c     The rest are ehg127's; psi, dist, qr and w are workspace.
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iv(HEADER), k, d, nvmax, nc, nv, sing, info
      integer a(*), lo(*), hi(*), c(*), pi(*), lq(nvmax, *), psi(*)
      double precision f, x(*), y(*), rw(*), xi(*), v(nvmax, d),
     &                 vval(0:d, nv), diagl(*), lf(0:d, nvmax, *),
     &                 dist(*), qr(iv(I_NF), k + 1), w(*), vval2(*),
     &                 rcond
      logical infl, setlf
      integer i, j, l, p, nf
      double precision q(DMAX), qraux(KMAX), sigma(KMAX),
     &                 left(KMAX, KMAX), right(KMAX, KMAX)

      nf = iv(I_NF)
      if (infl) then
         call clear(iv(I_N), diagl)
         call clear((d + 1)*nv, vval2)
      end if
      call identity(iv(I_N), psi)
      do l = 1, nv
         do j = 1, d
            q(j) = v(l, j)
         end do
         call ehg127(iv, k, f, x, y, rw, q, d, vval(0, l), psi, dist,
     &               qr, w, qraux, sigma, left, right, rcond, sing,
     &               info)
         if (info .eq. 0 .and. infl) then
            call add_leverage(iv, k, l, q, x, nc, a, xi, lo, hi, c, v,
     &                        pi, psi, qr, qraux, w, sigma, left, right,
     &                        dist, vval2, diagl, info)
         end if
         if (info .ne. 0) return
         if (.not. setlf) cycle

         do i = 1, nf
            lq(l, i) = psi(i)
            call clear(d + 1, lf(0, l, i))
         end do
         do j = 1, k
            call operator_term(iv(I_LINALG), nf, k, qr, qraux, w,
     &                         sigma(j), left(1, j), dist)
            do i = 1, nf
               do p = 0, d
                  lf(p, l, i) = lf(p, l, i) + right(p + 1, j)*dist(i)
               end do
            end do
         end do
      end do
      end
