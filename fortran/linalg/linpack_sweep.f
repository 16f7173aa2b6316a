      subroutine linpack_sweep(k, p, m, sigma, e, u, v)
c
c     One implicitly shifted QR sweep over rows p..m of the bidiagonal
c     matrix (sigma, e), accumulated into u and v.
c
      implicit none
      include 'limits.inc'
      integer k, p, m
      double precision sigma(k), e(k), u(KMAX, k), v(KMAX, k)
      integer i
      double precision scale, last, before, corner, top, b, c, f, g, s,
     &                 shift

      scale = max(abs(sigma(m)), abs(sigma(m - 1)), abs(e(m - 1)),
     &            abs(sigma(p)), abs(e(p)))
      last = sigma(m)/scale
      before = sigma(m - 1)/scale
      corner = e(m - 1)/scale
      top = sigma(p)/scale
      b = ((before + last)*(before - last) + corner*corner)/2d0
      c = (last*corner)*(last*corner)
      shift = 0d0
      if (b .ne. 0d0 .or. c .ne. 0d0) then
         shift = sqrt(b*b + c)
         if (b .lt. 0d0) shift = -shift
         shift = c/(b + shift)
      end if
      f = (top + last)*(top - last) + shift
      g = top*(e(p)/scale)

      do i = p, m - 1
         call givens(f, g, c, s)
         if (i .gt. p) e(i - 1) = f
         f = c*sigma(i) + s*e(i)
         e(i) = c*e(i) - s*sigma(i)
         g = s*sigma(i + 1)
         sigma(i + 1) = c*sigma(i + 1)
         call rotate(k, v(1, i), v(1, i + 1), c, s)

         call givens(f, g, c, s)
         sigma(i) = f
         f = c*e(i) + s*sigma(i + 1)
         sigma(i + 1) = -s*e(i) + c*sigma(i + 1)
         g = s*e(i + 1)
         e(i + 1) = c*e(i + 1)
         call rotate(k, u(1, i), u(1, i + 1), c, s)
      end do
      e(m - 1) = f
      end
