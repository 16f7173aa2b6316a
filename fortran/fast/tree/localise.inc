! The body of localise_2 and localise_3 (geometry.f90), which set D: the usual case in one pass.
integer, value :: n, base, rows
real(dp), intent(in) :: points(n, D), origin(D)
real(dp), value :: scale, limit
real(dp), intent(out) :: u(STRIP, D), w(STRIP)
real(dp) :: square
integer :: i, j

do i = 1, rows
   u(i, 1) = points(base + i, 1) - origin(1)
   square = u(i, 1)**2
   !GCC$ unroll 2
   do j = 2, D
      u(i, j) = points(base + i, j) - origin(j)
      square = square + u(i, j)**2
   end do
   w(i) = tricube(sqrt(square)*scale, square < limit)
end do
