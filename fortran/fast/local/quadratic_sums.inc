! The body of quadratic_sums_2 and quadratic_sums_3 (moments.f90), which set D. With D known the
! compiler unrolls every loop over terms, and a row's moments never leave the vector registers.
integer, parameter :: K = (D + 1)*(D + 2)/2
type(model), intent(in) :: m
type(site), intent(in) :: s
integer, intent(in) :: n, first, last  !< a multiple of LANES rows
real(dp), intent(in) :: points(n, D), y(n)
real(dp), contiguous, intent(in) :: prior(:)
real(dp), intent(inout) :: total(MAX_TERMS + 1, K)
real(dp) :: part(LANES, K + 1, K), w(STRIP), u(STRIP, D), v(0:D), phi(K + 1), weighted
integer :: base, rows, i, lane, a, b, p, q
integer, parameter :: LOW(K) = [((p, q=p, D), p=0, D)], HIGH(K) = [((q, q=p, D), p=0, D)]
integer, parameter :: PARTNER(K) = 1 + HIGH*(2*D + 3 - HIGH)/2
real(dp) :: origin(D), centre(D), counts(D), square, scale, limit

origin = s%origin(:D)
centre = s%centre(:D)
counts = merge(1, 0, [(p <= m%distance_axes, p=1, D)])
scale = 1/s%radius
limit = s%reach**2
part = 0
do base = first - 1, last - 1, STRIP
   rows = min(STRIP, last - base)
   do i = 1, rows
      square = 0
      !GCC$ unroll 3
      do p = 1, D
         square = square + counts(p)*(points(base + i, p) - origin(p))**2
         u(i, p) = (points(base + i, p) - origin(p)) - centre(p)
      end do
      w(i) = tricube(sqrt(square)*scale, square < limit)
   end do
   call apply_prior(prior, base, rows, w)
   do i = 0, rows - 1, LANES
      !GCC$ unroll 1
      do lane = 1, LANES
         v(0) = 1
         !GCC$ unroll 3
         do p = 1, D
            v(p) = u(i + lane, p)
         end do
         !GCC$ unroll 10
         do a = 1, K
            phi(a) = v(LOW(a))*v(HIGH(a))
         end do
         phi(K + 1) = y(base + i + lane)
         !GCC$ unroll 10
         do a = 1, K
            weighted = w(i + lane)*phi(a)
            !GCC$ unroll 11
            do b = 1, K + 1
               if (b >= PARTNER(a)) part(lane, b, a) = part(lane, b, a) + weighted*phi(b)
            end do
         end do
      end do
   end do
end do
total(:K + 1, :) = total(:K + 1, :) + sum(part, 1)
