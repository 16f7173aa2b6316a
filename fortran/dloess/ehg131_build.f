      subroutine ehg131(iv, k, f, fc, fd, x, y, rw, infl, diagl, setlf,
     &                  nc, nv, a, xi, lo, hi, c, v, vhit, vval, lq, lf,
     &                  pi, psi, dist, qr, w, vval2, rcond, sing, info)
c
c     Builds the tree (ehg124) and fits at its vertices (ehg139).  Their
c     headers describe the arguments.
c
      implicit none
      include 'slots.inc'
      integer iv(HEADER), k, fc, nc, nv, sing, info
      integer a(*), lo(*), hi(*), c(*), vhit(*), lq(*), pi(*), psi(*)
      double precision f, fd, x(*), y(*), rw(*), diagl(*), xi(*), v(*),
     &                 vval(*), lf(*), dist(*), qr(*), w(*), vval2(*),
     &                 rcond
      logical infl, setlf
      integer attempt, patience
      double precision fraction

c     Long runs of ties are hurried over, unless that could move a cut.
      fraction = fd
      patience = 2**27/iv(I_N)
      do attempt = 1, 2
         fd = fraction
         call ehg124(iv(I_D), iv(I_NDIST), iv(I_N), x, fc, fd, patience,
     &               iv(I_VC), iv(I_NVMAX), nc, nv, a, xi, lo, hi, c, v,
     &               vhit, pi, dist, info)
         if (info .ge. 0) exit
         patience = iv(I_N)
      end do
      if (info .ne. 0) return
      call ehg139(iv, k, f, x, y, rw, iv(I_D), iv(I_NVMAX), nc, nv, a,
     &            xi, lo, hi, c, v, pi, vval, infl, diagl, setlf, lq,
     &            lf, psi, dist, qr, w, vval2, rcond, sing, info)
      end
