      subroutine ehg124(d, dd, n, x, fc, fd, patience, vc, nvmax, nc,
     &                  nv, a, xi, lo, hi, c, v, vhit, pi, key, info)
c
c     Builds the k-d tree, breadth first, until the cells are small or
c     the workspace is full.
c
c     dd      in      only axes 1..dd are cut
c     x       in      (n, d)
c     fc      in      a cell of at most fc points is a leaf
c     fd      in,out  so is one of diameter at most fd: a fraction of
c                     the box's diagonal on entry, a length on exit
c     patience  in    as in median_gap
c     vc      in      2**d
c     nvmax   in      room for vertices, and for cells
c     nc, nv  out     numbers of cells and vertices
c     a, xi   out     (nvmax) axis and value of each cut; 0 for a leaf
c     lo, hi  out     (nvmax) a cell's sons; a leaf's range in pi
c     c       out     (vc, nvmax) each cell's vertices
c     v       out     (nvmax, d) vertex coordinates
c     vhit    out     (nvmax) the cell whose cut made each vertex
c     pi      out     (n) the points, leaf by leaf
c     key     work    (n)
c     info    out     0, E_OVERFLOW, or a code of ehg125; -1 if a cut
c                     depends on an order that more patience would keep
c
      implicit none
      include 'limits.inc'
      integer d, dd, n, fc, patience, vc, nvmax, nc, nv, info
      integer a(nvmax), lo(nvmax), hi(nvmax), c(vc, nvmax), vhit(nvmax),
     &        pi(n)
      double precision x(n, d), fd, xi(nvmax), v(nvmax, d), key(n)
      integer i, k, l, m, p, u, known
      double precision box(2*DMAX), sigma(DMAX), diagonal, diameter
      logical hurried, found

      call ehg126(d, n, x, box)
      call root_cell(d, vc, nvmax, box, c, v)
      diagonal = diameter(d, nvmax, v, 1, vc)
      info = E_OVERFLOW
      if (.not. (diagonal .le. huge(diagonal))) return
      info = 0
      fd = fd*diagonal
      call identity(n, pi)
      do i = 1, vc
         vhit(i) = 0
      end do
      nv = vc
      nc = 1
      lo(1) = 1
      hi(1) = n

      hurried = .false.
      p = 0
      do while (p .lt. nc)
         p = p + 1
         l = lo(p)
         u = hi(p)
         a(p) = 0
         xi(p) = 0d0
         if (u - l + 1 .le. max(fc, 0)) cycle
         if (diameter(dd, nvmax, v, c(1, p), c(vc, p)) .le. fd) cycle
         if (nc + 2 .gt. nvmax .or. nv + vc/2 .gt. nvmax) cycle

         k = 1
         if (dd .gt. 1) call ehg129(l, u, dd, x, pi, n, sigma)
         do i = 2, dd
            if (sigma(i) .gt. sigma(k)) k = i
         end do
         do i = l, u
            key(i) = x(pi(i), k)
         end do
         call median_gap(l, u, patience, key, pi, m, hurried, found)
c        Ties that are parted matter if they may differ on another axis.
         if (hurried .and. .not. found .and. dd .gt. 1) then
            if (sigma(k) .gt. 0d0) info = -1
            if (info .ne. 0) return
         end if
         if (key(m) .eq. v(c(1, p), k)) cycle
         if (key(m) .eq. v(c(vc, p), k)) cycle

         a(p) = k
         xi(p) = key(m)
         lo(p) = nc + 1
         hi(p) = nc + 2
         lo(nc + 1) = l
         hi(nc + 1) = m
         lo(nc + 2) = m + 1
         hi(nc + 2) = u
         nc = nc + 2
         known = nv
         call ehg125(p, d, vc, nvmax, a, xi, lo, hi, c, v, nv, info)
         if (info .ne. 0) return
         do i = known + 1, nv
            vhit(i) = p
         end do
      end do
      end
