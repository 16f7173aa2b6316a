c     Fixed sizes, option values and status codes.
c
c     Most predictors, polynomial terms and corners of a cell.
      integer DMAX, KMAX, VCMAX
      parameter (DMAX = 8, KMAX = 15, VCMAX = 256)
c     Rows that stay in the first cache, and that stay in registers.
      integer STRIP, SLICE
      parameter (STRIP = 128, SLICE = 8)
c     Points that ehg128 takes at a time.
      integer GROUP
      parameter (GROUP = 64)
c     Whether ehg128 goes on to extrapolate once it has found a point
c     outside the box.  libdloess is built with 1.
      integer GO_OUTSIDE
      parameter (GO_OUTSIDE = 0)
c     Unit vectors that qrunit takes at a time.
      integer BATCH
      parameter (BATCH = 16)
c     Weight functions, and the two sides of the QR/SVD seam.
      integer TRICUBE, UNIFORM, LINPACK, LAPACK
      parameter (TRICUBE = 1, UNIFORM = 2, LINPACK = 0, LAPACK = 1)
c     Values of iv(I_SEQ).
      integer SEQ_SIZED, SEQ_DIRECT, SEQ_BUILT, SEQ_LAST
      parameter (SEQ_SIZED = 171, SEQ_DIRECT = 172, SEQ_BUILT = 173,
     &           SEQ_LAST = 174)
c     Status codes: netlib's numbers, but for E_OVERFLOW.
      integer E_VERSION, E_DIM, E_LIV, E_LV, E_SPAN, E_TERMS, E_RADIUS,
     &        E_WEIGHTS, E_OUTSIDE, E_IHAT, E_OVERFLOW, E_UNSIZED,
     &        E_DIRECT, E_UNBUILT, E_REBUILT, E_NO_LF, E_VERTICES,
     &        E_SVD, E_LEAVES, E_NVMAX, E_STACK, E_CORRUPT, E_DEGREE,
     &        E_SLOPES
      parameter (E_VERSION = 100, E_DIM = 101, E_LIV = 102, E_LV = 103,
     &           E_SPAN = 104, E_TERMS = 105, E_RADIUS = 120,
     &           E_WEIGHTS = 121, E_OUTSIDE = 122, E_IHAT = 123,
     &           E_OVERFLOW = 124, E_UNSIZED = 171, E_DIRECT = 172,
     &           E_UNBUILT = 173, E_REBUILT = 174, E_NO_LF = 175,
     &           E_VERTICES = 180, E_SVD = 182, E_LEAVES = 185,
     &           E_NVMAX = 186, E_STACK = 187, E_CORRUPT = 193,
     &           E_DEGREE = 195, E_SLOPES = 196)
c
c     No routine needs every name.  This declaration mentions them all
c     and generates no code, so -Wunused-parameter can stay on.
      character*(DMAX + KMAX + VCMAX + STRIP + BATCH + TRICUBE + UNIFORM
     &   + LINPACK + LAPACK + SEQ_SIZED + SEQ_DIRECT + SEQ_BUILT
     &   + SEQ_LAST + E_VERSION + E_DIM + E_LIV + E_LV + E_SPAN
     &   + E_TERMS + E_RADIUS + E_WEIGHTS + E_OUTSIDE + E_IHAT
     &   + E_OVERFLOW + E_UNSIZED + E_DIRECT + E_UNBUILT + E_REBUILT
     &   + E_NO_LF + E_VERTICES + E_SVD + E_LEAVES + E_NVMAX + E_STACK
     &   + E_CORRUPT + E_DEGREE + E_SLOPES + SLICE + GROUP + GO_OUTSIDE)
     &   every_limit
      external every_limit
