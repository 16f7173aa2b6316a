!> The moments of a quadratic in two or three predictors, x, y and z, with the response r.
!> Each pass over a strip of rows makes at most twelve sums, which stay in the vector registers.
module quadratic_sums
   use basics
   implicit none
   private
   public :: add_quadratic_sums

   !> By the powers of x, y and z: the weighted sums of their product, and of that times r.
   type, public :: power_sums
      real(dp) :: plain(0:4, 0:4, 0:4) = 0, with_response(0:4, 0:4, 0:2) = 0
   end type

contains

   pure subroutine add_quadratic_sums(rows, d, u, w, r, sums)
      integer, intent(in) :: rows, d
      real(dp), intent(in) :: u(STRIP, d), w(STRIP), r(rows)
      type(power_sums), intent(inout) :: sums
      real(dp) :: wz(STRIP)

      call add_low_powers(rows, u(:, 1), u(:, 2), w, r, sums%plain(:, :, 0), &
                          sums%with_response(:, :, 0))
      call add_high_powers(rows, u(:, 1), u(:, 2), w, sums%plain(:, :, 0))
      if (d == 2) return
      call add_the_rest(rows, u(:, 1), u(:, 2), u(:, 3), w, r, wz, sums)
      call add_low_powers(rows, u(:, 1), u(:, 2), wz, u(:, 3), sums%plain(:, :, 1), &
                          sums%plain(:, :, 2))
   end subroutine

   !> Those up to the second degree in x and y, with the weights w and with w times `other`.
   pure subroutine add_low_powers(rows, x, y, w, other, first, second)
      integer, value :: rows
      real(dp), intent(in) :: x(rows), y(rows), w(rows), other(rows)
      real(dp), intent(inout) :: first(0:4, 0:4), second(0:4, 0:4)
      real(dp) :: s, sx, sy, sxx, sxy, syy, t, tx, ty, txx, txy, tyy, v
      integer :: i

      s = 0; sx = 0; sy = 0; sxx = 0; sxy = 0; syy = 0
      t = 0; tx = 0; ty = 0; txx = 0; txy = 0; tyy = 0
      !$omp simd private(v) reduction(+: s, sx, sy, sxx, sxy, syy, t, tx, ty, txx, txy, tyy)
      do i = 1, rows
         s = s + w(i)
         v = w(i)*x(i)
         sx = sx + v; sxx = sxx + v*x(i); sxy = sxy + v*y(i)
         v = v*other(i)
         tx = tx + v; txx = txx + v*x(i); txy = txy + v*y(i)
         v = w(i)*y(i)
         sy = sy + v; syy = syy + v*y(i)
         v = v*other(i)
         ty = ty + v; tyy = tyy + v*y(i)
         t = t + w(i)*other(i)
      end do
      first(:2, 0) = first(:2, 0) + [s, sx, sxx]
      first(:1, 1) = first(:1, 1) + [sy, sxy]
      first(0, 2) = first(0, 2) + syy
      second(:2, 0) = second(:2, 0) + [t, tx, txx]
      second(:1, 1) = second(:1, 1) + [ty, txy]
      second(0, 2) = second(0, 2) + tyy
   end subroutine

   !> Those of the third and the fourth degree in x and y.
   pure subroutine add_high_powers(rows, x, y, w, sums)
      integer, value :: rows
      real(dp), intent(in) :: x(rows), y(rows), w(rows)
      real(dp), intent(inout) :: sums(0:4, 0:4)
      real(dp) :: xxx, xxy, xyy, yyy, xxxx, xxxy, xxyy, xyyy, yyyy, wxx, wyy
      integer :: i

      xxx = 0; xxy = 0; xyy = 0; yyy = 0; xxxx = 0; xxxy = 0; xxyy = 0; xyyy = 0; yyyy = 0
      !$omp simd private(wxx, wyy) reduction(+: xxx, xxy, xyy, yyy, xxxx, xxxy, xxyy, xyyy, yyyy)
      do i = 1, rows
         wxx = w(i)*x(i)**2
         wyy = w(i)*y(i)**2
         xxx = xxx + wxx*x(i); xxy = xxy + wxx*y(i); xyy = xyy + wyy*x(i); yyy = yyy + wyy*y(i)
         xxxx = xxxx + wxx*x(i)**2; xxyy = xxyy + wxx*y(i)**2; yyyy = yyyy + wyy*y(i)**2
         xxxy = xxxy + wxx*(x(i)*y(i)); xyyy = xyyy + wyy*(x(i)*y(i))
      end do
      sums(3:, 0) = sums(3:, 0) + [xxx, xxxx]
      sums(2:3, 1) = sums(2:3, 1) + [xxy, xxxy]
      sums(1:2, 2) = sums(1:2, 2) + [xyy, xxyy]
      sums(:1, 3) = sums(:1, 3) + [yyy, xyyy]
      sums(0, 4) = sums(0, 4) + yyyy
   end subroutine

   !> Those with z that add_low_powers does not make from the weights wz, which this sets.
   pure subroutine add_the_rest(rows, x, y, z, w, r, wz, sums)
      integer, value :: rows
      real(dp), intent(in) :: x(rows), y(rows), z(rows), w(rows), r(rows)
      real(dp), intent(out) :: wz(rows)
      type(power_sums), intent(inout) :: sums
      real(dp) :: xxxz, xxyz, xyyz, yyyz, zzz, xzzz, yzzz, zzzz, rz, rxz, ryz, rzz, v
      integer :: i

      xxxz = 0; xxyz = 0; xyyz = 0; yyyz = 0; zzz = 0; xzzz = 0; yzzz = 0; zzzz = 0
      rz = 0; rxz = 0; ryz = 0; rzz = 0
      !$omp simd private(v) reduction(+: xxxz, xxyz, xyyz, yyyz, zzz, xzzz, yzzz, zzzz) &
      !$omp reduction(+: rz, rxz, ryz, rzz)
      do i = 1, rows
         wz(i) = w(i)*z(i)
         v = wz(i)*x(i)**2
         xxxz = xxxz + v*x(i); xxyz = xxyz + v*y(i)
         v = wz(i)*y(i)**2
         xyyz = xyyz + v*x(i); yyyz = yyyz + v*y(i)
         v = wz(i)*z(i)**2
         zzz = zzz + v; xzzz = xzzz + v*x(i); yzzz = yzzz + v*y(i); zzzz = zzzz + v*z(i)
         v = wz(i)*r(i)
         rz = rz + v; rxz = rxz + v*x(i); ryz = ryz + v*y(i); rzz = rzz + v*z(i)
      end do
      associate (plain => sums%plain, with_r => sums%with_response)
         plain(3, 0, 1) = plain(3, 0, 1) + xxxz; plain(2, 1, 1) = plain(2, 1, 1) + xxyz
         plain(1, 2, 1) = plain(1, 2, 1) + xyyz; plain(0, 3, 1) = plain(0, 3, 1) + yyyz
         plain(0, 0, 3) = plain(0, 0, 3) + zzz; plain(1, 0, 3) = plain(1, 0, 3) + xzzz
         plain(0, 1, 3) = plain(0, 1, 3) + yzzz; plain(0, 0, 4) = plain(0, 0, 4) + zzzz
         with_r(0, 0, 1) = with_r(0, 0, 1) + rz; with_r(1, 0, 1) = with_r(1, 0, 1) + rxz
         with_r(0, 1, 1) = with_r(0, 1, 1) + ryz; with_r(0, 0, 2) = with_r(0, 0, 2) + rzz
      end associate
   end subroutine

end module
