!> A local fit on a line, from the moments of a few pieces of its window.
!>
!> Each piece has its moments about its own centre, and the polynomials are made orthogonal one at a
!> time. So tight clusters far apart, which the normal equations cannot resolve, need no QR.
module pieces
   use basics
   implicit none
   private
   public :: weigh_pieces, solve_pieces

   integer, parameter, public :: TOP = 13, Y_TOP = 11, MOST_PIECES = 64
   !> How much larger than a sum its terms may be.
   real(dp), parameter :: CANCELLATION = 2e6_dp

   !> A piece's rows are at centre + half*v from the site, in radii, for v in -1..1. Unused entries
   !> up to a multiple of LANES are 0.
   type, public :: window_pieces
      integer :: count
      real(dp), dimension(MOST_PIECES) :: centre, half
      real(dp) :: side(MOST_PIECES)  !< -1 or 1
      real(dp) :: mass(MOST_PIECES)  !< bounds the numbers that the sums were made from
      real(dp) :: sums(MOST_PIECES, 0:TOP + 1 + Y_TOP)  !< of w*v**p, then of w*y*v**p
      real(dp) :: moments(MOST_PIECES, 0:7)  !< the same up to v**4 and y*v**2, with the tricube
   end type

   !> Lengths are in radii, from the site. mean, variance and level are weighted.
   type, public :: line_fit
      real(dp) :: weight, mean, variance, level
      real(dp) :: value, slope, own_share
   end type

contains

   !> From sums to moments. The tricube is expanded about each piece's own centre, which unlike the
   !> site leaves it accurate near the rim.
   pure subroutine weigh_pieces(p)
      type(window_pieces), intent(inout) :: p
      real(dp) :: t, g, c(0:3), square(0:6), k(0:9), total
      integer :: base, i, j, a

      do base = 0, p%count - 1, LANES
         !GCC$ unroll 1
         do i = base + 1, base + LANES
            t = p%side(i)*p%centre(i)
            g = p%side(i)*p%half(i)
            c(0) = (1 - t)*(1 + t*(1 + t))
            c(1) = -3*t*t*g
            c(2) = -3*t*g*g
            c(3) = -g*g*g
            square(0) = c(0)*c(0)
            square(1) = 2*c(0)*c(1)
            square(2) = 2*c(0)*c(2) + c(1)*c(1)
            square(3) = 2*(c(0)*c(3) + c(1)*c(2))
            square(4) = 2*c(1)*c(3) + c(2)*c(2)
            square(5) = 2*c(2)*c(3)
            square(6) = c(3)*c(3)
            !GCC$ unroll 10
            do j = 0, 9
               total = 0
               !GCC$ unroll 4
               do a = 0, 3
                  if (j - a >= 0 .and. j - a <= 6) total = total &
                     + c(a)*square(max(0, min(6, j - a)))
               end do
               k(j) = total
            end do
            !GCC$ unroll 8
            do j = 0, 7
               total = 0
               !GCC$ unroll 10
               do a = 0, 9
                  total = total + k(a)*p%sums(i, a + merge(j, TOP + 1 + j - 5, j < 5))
               end do
               p%moments(i, j) = total
            end do
            p%mass(i) = p%mass(i)*(abs(c(0)) + abs(c(1)) + abs(c(2)) + abs(c(3)))**3
         end do
      end do
   end subroutine

   !> Returns the highest degree, up to the one asked for, whose fit is accurate; -1 for none.
   integer function solve_pieces(p, degree, fit) result(reached)
      type(window_pieces), intent(in) :: p
      integer, intent(in) :: degree
      type(line_fit), intent(out) :: fit
      real(dp) :: first, norm, third, product, bound, e, b, beta, c0, c1, c2, at_site
      integer :: i, n

      n = (p%count + LANES - 1)/LANES*LANES
      reached = -1
      norm = 0; first = 0; product = 0; bound = 0
      !$omp simd reduction(+: norm, first, product, bound)
      do i = 1, n
         norm = norm + p%moments(i, 0)
         first = first + p%centre(i)*p%moments(i, 0) + p%half(i)*p%moments(i, 1)
         product = product + p%moments(i, 5)
         bound = bound + p%mass(i)
      end do
      if (.not. bound < CANCELLATION*norm) return
      reached = 0
      fit%weight = norm
      fit%own_share = 1/norm
      fit%mean = first*fit%own_share
      fit%level = product*fit%own_share
      fit%value = fit%level
      fit%slope = 0
      fit%variance = 0
      if (degree == 0) return

      norm = 0; third = 0; product = 0; bound = 0
      !$omp simd private(e, b) reduction(+: norm, third, product, bound)
      do i = 1, n
         e = p%centre(i) - fit%mean
         b = p%half(i)
         norm = norm + e*(e*p%moments(i, 0) + 2*b*p%moments(i, 1)) + b*b*p%moments(i, 2)
         third = third + e*e*(e*p%moments(i, 0) + 3*b*p%moments(i, 1)) &
                 + b*b*(3*e*p%moments(i, 2) + b*p%moments(i, 3))
         product = product + e*(p%moments(i, 5) - fit%level*p%moments(i, 0)) &
                   + b*(p%moments(i, 6) - fit%level*p%moments(i, 1))
         bound = bound + p%mass(i)*(abs(e) + b)**2
      end do
      fit%variance = norm*fit%own_share
      ! The centres are rounded too, which no bound on the sums shows.
      if (.not. (bound < CANCELLATION*norm .and. fit%variance > 1e-15_dp*fit%mean**2)) return
      reached = 1
      norm = 1/norm
      beta = third*norm
      fit%slope = product*norm
      fit%value = fit%level - fit%mean*fit%slope
      fit%own_share = fit%own_share + fit%mean**2*norm
      if (degree == 1) return

      norm = 0; product = 0; bound = 0
      !$omp simd private(e, b, c0, c1, c2, first, third) reduction(+: norm, product, bound)
      do i = 1, n
         e = p%centre(i) - fit%mean
         b = p%half(i)
         c0 = e*(e - beta) - fit%variance
         c1 = (2*e - beta)*b
         c2 = b*b
         first = c0*p%moments(i, 0) + c1*p%moments(i, 1) + c2*p%moments(i, 2)
         third = c0*p%moments(i, 1) + c1*p%moments(i, 2) + c2*p%moments(i, 3)
         norm = norm + c0*first + c1*third &
                + c2*(c0*p%moments(i, 2) + c1*p%moments(i, 3) + c2*p%moments(i, 4))
         product = product + c0*p%moments(i, 5) + c1*p%moments(i, 6) + c2*p%moments(i, 7) &
                   - (fit%level + fit%slope*e)*first - fit%slope*b*third
         bound = bound + p%mass(i)*(abs(c0) + abs(c1) + c2)**2
      end do
      if (.not. (bound < CANCELLATION*norm .and. &
                 norm > 1e-15_dp*fit%weight*fit%variance*(beta**2 + fit%variance &
                                                          + fit%mean**2))) return
      reached = 2
      norm = 1/norm
      at_site = fit%mean*(fit%mean + beta) - fit%variance
      fit%value = fit%value + at_site*product*norm
      fit%slope = fit%slope - (2*fit%mean + beta)*product*norm
      fit%own_share = fit%own_share + at_site**2*norm
   end function

end module
