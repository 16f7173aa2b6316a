      subroutine linpack_bidiagonal(k, x, sigma, e, u, v)
c
c     First half of the SVD in LINPACK's order: x = u B v'.
c
c     x         in,out  (KMAX, k) a square matrix; destroyed
c     sigma, e  out     (k) diagonal and superdiagonal of B
c     u, v      out     (KMAX, k) orthogonal
c
      implicit none
      include 'limits.inc'
      integer k
      double precision x(KMAX, k), sigma(k), e(k), u(KMAX, k),
     &                 v(KMAX, k)
      integer i, j, l
      double precision w(KMAX)

c     Left reflectors stay in x; right ones wait in v.
      do l = 1, k - 1
         call reflector(k - l + 1, x(l, l), sigma(l))
         do j = l + 1, k
            call reflect(k - l + 1, x(l, l), x(l, l), x(l, j))
            v(j, l) = x(l, j)
         end do
         if (l .eq. k - 1) exit
         call reflector(k - l, v(l + 1, l), e(l))
         if (e(l) .eq. 0d0) cycle
         call clear(k - l, w)
         do j = l + 1, k
            call axpy(k - l, v(j, l), x(l + 1, j), w)
         end do
         do j = l + 1, k
            call axpy(k - l, -v(j, l)/v(l + 1, l), w, x(l + 1, j))
         end do
      end do
      sigma(k) = x(k, k)
      if (k .gt. 1) e(k - 1) = x(k - 1, k)
      e(k) = 0d0

      do l = k, 1, -1
         call clear(k, u(1, l))
         if (l .lt. k .and. sigma(l) .ne. 0d0) then
            do j = l + 1, k
               call reflect(k - l + 1, x(l, l), x(l, l), u(l, j))
            end do
            do i = l, k
               u(i, l) = -x(i, l)
            end do
         end if
         u(l, l) = 1d0 + u(l, l)

         if (l .le. k - 2) then
            do j = l + 1, k
               call reflect(k - l, v(l + 1, l), v(l + 1, l),
     &                      v(l + 1, j))
            end do
         end if
         call clear(k, v(1, l))
         v(l, l) = 1d0
      end do
      end
