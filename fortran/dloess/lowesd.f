      subroutine lowesd(version, iv, liv, lv, v, d, n, f, ideg, nvmax,
     &                  setlf)
c
c     Lays out the workspace and sets the defaults.
c
c     version  in   must be 106
c     iv       out  (liv)
c     liv      in   at least 49 + (2**d+4)*nvmax + 2*n,
c                   plus nf*nvmax with setlf; nf = min(n, int(n*f))
c     lv       in   at least 49 + (3*d+3)*nvmax + n + (k+2)*nf,
c                   plus (d+1)*nf*nvmax with setlf; k terms in a fit
c     v        out  (lv)
c     d, n     in   numbers of predictors and observations
c     f        in   span
c     ideg     in   degree of the local polynomial: 0, 1 or 2
c     nvmax    in   most vertices, and most cells, of the tree
c     setlf    in   keep the vertex operators, for lowesl and lowesr
c
c     iv(1): 0, or E_VERSION, E_DIM, E_RADIUS, E_DEGREE, E_VERTICES,
c     E_LIV, E_LV.
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer version, liv, lv, d, n, ideg, nvmax, iv(liv)
      double precision f, v(lv)
      logical setlf
      integer i, k, nf, vc, nlq, terms
      double precision room

      do i = 1, min(liv, HEADER)
         iv(i) = 0
      end do
      if (version .ne. 106) then
         iv(I_INFO) = E_VERSION
      else if (d .lt. 1 .or. d .gt. DMAX) then
         iv(I_INFO) = E_DIM
      else if (.not. (f .gt. 0d0) .or. n .lt. 1) then
         iv(I_INFO) = E_RADIUS
      else if (ideg .lt. 0 .or. ideg .gt. 2) then
         iv(I_INFO) = E_DEGREE
      else if (nvmax .lt. 2**d) then
         iv(I_INFO) = E_VERTICES
      end if
      if (iv(I_INFO) .ne. 0) return

      vc = 2**d
      nf = int(min(dble(n), n*f))
      k = terms(ideg, d)
      nlq = 0
      if (setlf) nlq = nf
c     Sizes are checked in floating point, where they cannot wrap.
      room = nvmax
      if (HEADER + (vc + 4d0 + nlq)*room + 2d0*n .gt. liv) then
         iv(I_INFO) = E_LIV
      else if (HEADER + (d + 1)*(3d0 + nlq)*room + n + (k + 2d0)*nf
     &         .gt. lv) then
         iv(I_INFO) = E_LV
      end if
      if (iv(I_INFO) .ne. 0) return

      iv(I_SEQ) = SEQ_SIZED
      iv(I_D) = d
      iv(I_N) = n
      iv(I_VC) = vc
      iv(I_NF) = nf
      iv(I_KERNEL) = TRICUBE
      iv(I_DIM) = k
      iv(I_KIND) = 1
      iv(I_NVMAX) = nvmax
      iv(I_NCMAX) = nvmax
      iv(I_DEG) = ideg
      iv(I_NDIST) = d
      iv(I_LINALG) = LINPACK
      do i = I_CDEG, HEADER
         iv(i) = ideg
      end do

      iv(P_A) = HEADER + 1
      iv(P_C) = iv(P_A) + nvmax
      iv(P_HI) = iv(P_C) + vc*nvmax
      iv(P_LO) = iv(P_HI) + nvmax
      iv(P_PI) = iv(P_LO) + nvmax
      iv(P_VHIT) = iv(P_PI) + n
      iv(P_LQ) = iv(P_VHIT) + nvmax
      iv(P_PSI) = iv(P_LQ) + nvmax*nlq
      call identity(n, iv(iv(P_PI)))

      iv(P_V) = HEADER + 1
      iv(P_VVAL) = iv(P_V) + d*nvmax
      iv(P_XI) = iv(P_VVAL) + (d + 1)*nvmax
      iv(P_DIST) = iv(P_XI) + nvmax
      iv(P_ETA) = iv(P_DIST) + n
      iv(P_X) = iv(P_ETA) + nf
      iv(P_VVAL2) = iv(P_X) + k*nf
      iv(P_LF) = iv(P_VVAL2) + (d + 1)*nvmax
      iv(P_W) = iv(P_LF) + (d + 1)*nvmax*nlq

      v(V_F) = f
      v(V_FCELL) = 0.05d0
      v(V_FDIAM) = 0d0
      v(V_RCOND) = 1d0
      end
