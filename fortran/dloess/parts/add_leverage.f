      subroutine add_leverage(iv, k, l, q, x, nc, a, xi, lo, hi, c, v,
     &                        pi, psi, qr, qraux, w, sigma, left, right,
     &                        mark, vval2, diagl, info)
c
c     Adds to diagl what each point contributes to its own fitted value
c     by way of vertex l.
c
c     q      in      (d) that vertex
c     nc, a, xi, lo, hi, c, v, pi  in  the tree, from ehg124
c     psi, qr, qraux, w, sigma, left, right  in  ehg127's fit at q;
c                    the last column of qr is workspace
c     mark   work    (n)
c     vval2  work    (0:d, nv) zero on entry and on exit
c     diagl  in,out  (n)
c     info   out     a code of ehg137 or ehg133
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iv(HEADER), k, l, nc, info
      integer a(*), lo(*), hi(*), c(*), pi(*), psi(*)
      double precision q(*), x(iv(I_N), *), xi(*), v(*),
     &                 qr(iv(I_NF), k + 1), qraux(*), w(*), sigma(*),
     &                 left(*), right(*), mark(*), vval2(0:iv(I_D), *),
     &                 diagl(*)
      integer b, i, j, d, nf, point, rows, nleaf
      integer leaf(VCMAX), row(BATCH)
      double precision head(KMAX, BATCH), z(DMAX), term(1)

      d = iv(I_D)
      nf = iv(I_NF)
      call ehg137(q, nc, a, xi, lo, hi, leaf, nleaf, info)
      if (info .ne. 0) return
      do i = 1, nf
         mark(psi(i)) = 0d0
      end do
      do j = 1, nleaf
         do i = lo(leaf(j)), hi(leaf(j))
            mark(pi(i)) = 1d0
         end do
      end do

      rows = 0
      do i = 1, nf
         if (mark(psi(i)) .ne. 0d0) then
            rows = rows + 1
            row(rows) = i
         end if
         if (rows .eq. 0 .or. (rows .lt. BATCH .and. i .lt. nf)) cycle

         call qrunit(iv(I_LINALG), nf, k, qr, qraux, rows, row, w, head,
     &               qr(1, k + 1))
         do b = 1, rows
            point = psi(row(b))
            do j = 1, d
               z(j) = x(point, j)
            end do
            call coefficients(k, sigma, left, right, head(1, b), d,
     &                        vval2(0, l))
            call ehg133(d, iv(I_VC), iv(I_NVMAX), a, xi, lo, c, v,
     &                  vval2, 1, z, term, info)
            if (info .ne. 0) return
            diagl(point) = diagl(point) + term(1)
         end do
         rows = 0
      end do
      call clear(d + 1, vval2(0, l))
      end
