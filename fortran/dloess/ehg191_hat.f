      subroutine ehg191(d, vc, nvmax, a, xi, lo, c, v, n, nf, nv,
     &                  lq, lf, vval2, m, z, l, info)
c
c     The matrix that maps y to the surface at z.  Column j is the
c     surface of the j-th unit response.
c
c     a, xi, lo, c, v  in  the tree, as in ehg124
c     lq, lf  in    from ehg139
c     vval2   work  (0:d, nvmax)
c     z       in    (m, d)
c     l       out   (m, n)
c     info    out   0, or E_OUTSIDE
c
      implicit none
      integer d, vc, nvmax, n, nf, nv, m, info
      integer a(*), lo(*), c(*), lq(nvmax, nf)
      double precision xi(*), v(*), lf(0:d, nvmax, nf),
     &                 vval2(0:d, nv, nvmax/nv), z(*), l(m, n)
      integer base, columns, i, j, p, r

      info = 0
      if (m .lt. 1) return
c     One pass over lq serves as many columns as vval2 has room for.
      do base = 0, n - 1, nvmax/nv
         columns = min(nvmax/nv, n - base)
         call clear((d + 1)*nv*columns, vval2)
         do p = 1, nf
            do i = 1, nv
               j = lq(i, p) - base
               if (j .lt. 1 .or. j .gt. columns) cycle
               do r = 0, d
                  vval2(r, i, j) = lf(r, i, p)
               end do
            end do
         end do
         do j = 1, columns
            call ehg133(d, vc, nvmax, a, xi, lo, c, v,
     &                  vval2(0, 1, j), m, z, l(1, base + j), info)
            if (info .ne. 0) return
         end do
      end do
      end
