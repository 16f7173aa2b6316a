c     The slots of iv (I_, P_) and v (V_).  A P_ slot holds the position
c     at which an array starts.  docs/workspace.md describes each one.
      integer I_INFO, I_D, I_N, I_VC, I_NC, I_NV, I_NVMAX, I_NCMAX,
     &        I_NF, I_KERNEL, I_KIND, I_SEQ, I_DIM, I_SING, I_DEG,
     &        I_NDIST, I_LINALG, I_CDEG
      parameter (I_INFO = 1, I_D = 2, I_N = 3, I_VC = 4, I_NC = 5,
     &           I_NV = 6, I_NVMAX = 14, I_NCMAX = 17, I_NF = 19,
     &           I_KERNEL = 20, I_KIND = 21, I_SEQ = 28, I_DIM = 29,
     &           I_SING = 30, I_DEG = 32, I_NDIST = 33, I_LINALG = 35,
     &           I_CDEG = 41)
c     Arrays inside iv.
      integer P_A, P_C, P_HI, P_LO, P_PI, P_VHIT, P_LQ, P_PSI
      parameter (P_A = 7, P_C = 8, P_HI = 9, P_LO = 10, P_PI = 22,
     &           P_VHIT = 23, P_LQ = 25, P_PSI = 27)
c     Arrays inside v.
      integer P_V, P_XI, P_VVAL, P_DIST, P_ETA, P_X, P_VVAL2, P_W, P_LF
      parameter (P_V = 11, P_XI = 12, P_VVAL = 13, P_DIST = 15,
     &           P_ETA = 16, P_X = 18, P_VVAL2 = 24, P_W = 26,
     &           P_LF = 34)
      integer V_F, V_FCELL, V_FDIAM, V_RCOND
      parameter (V_F = 1, V_FCELL = 2, V_FDIAM = 3, V_RCOND = 4)
c     Length of the header of both iv and v.
      integer HEADER
      parameter (HEADER = 49)
c
c     Keeps -Wunused-parameter quiet, as in limits.inc.
      character*(I_INFO + I_D + I_N + I_VC + I_NC + I_NV + I_NVMAX
     &   + I_NCMAX + I_NF + I_KERNEL + I_KIND + I_SEQ + I_DIM + I_SING
     &   + I_DEG + I_NDIST + I_LINALG + I_CDEG + P_A + P_C + P_HI + P_LO
     &   + P_PI + P_VHIT + P_LQ + P_PSI + P_V + P_XI + P_VVAL + P_DIST
     &   + P_ETA + P_X + P_VVAL2 + P_W + P_LF + V_F + V_FCELL + V_FDIAM
     &   + V_RCOND + HEADER) every_slot
      external every_slot
