! The body of add_in_a_plane and add_in_space (blending.f90), which set D: term_weights times
! influence for cubic blending of a quadratic, fused into one loop.
integer, parameter :: K = (D + 1)*(D + 2)/2
integer, value :: rows
real(dp), value :: factor
real(dp), intent(in) :: own(D), far(D), polynomials(K, 0:D), z(STRIP, D), u(STRIP, D), w(STRIP)
real(dp), intent(inout) :: leverages(STRIP)
real(dp) :: scale(D), h, value, blended, product, share(0:D), inner
integer :: i, j, p, q, r

scale = 0
where (own /= far) scale = 1/(own - far)
do i = 1, rows
   !GCC$ unroll 4
   do r = 0, D
      share(r) = polynomials(1, r)
      !GCC$ unroll 3
      do p = 1, D
         inner = polynomials(1 + p, r)
         !GCC$ unroll 3
         do q = 1, D
            if (q >= p) inner = inner + polynomials(1 + p*(2*D + 1 - p)/2 + q, r)*u(i, q)
         end do
         share(r) = share(r) + inner*u(i, p)
      end do
   end do
   ! Each axis has a factor h**2; times 3 - 2h for a value, or the offset for a slope along it.
   blended = share(0)
   value = 1
   product = factor*w(i)
   !GCC$ unroll 3
   do j = 1, D
      h = 1 + (z(i, j) - own(j))*scale(j)
      blended = blended*(3 - 2*h) + value*(z(i, j) - own(j))*share(j)
      value = value*(3 - 2*h)
      product = product*(h*h)
   end do
   leverages(i) = leverages(i) + product*blended
end do
