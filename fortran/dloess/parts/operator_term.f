      subroutine operator_term(linalg, nf, k, qr, qraux, w, sigma, u,
     &                         eta)
c
c     One singular vector's share in the operator of a local fit: the
c     fit's coefficient i is the sum over j of v(i,j) * (eta_j . y).
c
c     qr, qraux, w  in   from ehg127
c     sigma, u      in   one singular value and its left vector (k)
c     eta           out  (nf) W Q u / sigma
c
      implicit none
      integer linalg, nf, k
      double precision qr(nf, k), qraux(k), w(nf), sigma, u(k), eta(nf)
      integer i
      double precision scale

      call clear(nf, eta)
      do i = 1, k
         eta(i) = u(i)
      end do
      call qrmult(linalg, nf, k, qr, qraux, eta)
      scale = 0d0
      if (sigma .gt. 0d0) scale = 1d0/sigma
      do i = 1, nf
         eta(i) = eta(i)*(scale*w(i))
      end do
      end
