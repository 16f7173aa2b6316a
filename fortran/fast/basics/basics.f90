!> Kinds, sizes and the bit masks that the kernels share.
module basics
   use, intrinsic :: iso_fortran_env, only: dp => real64, qp => real128, int64
   implicit none

   integer, parameter :: MAX_D = 8
   integer, parameter :: MAX_TERMS = (MAX_D + 1)*(MAX_D + 2)/2
   !> Rows handled at a time, so that their temporaries stay in the first cache.
   !> Size those by the model, which puts them on the heap: a thread may have 128 KB of stack.
   integer, parameter :: STRIP = 256
   !> Doubles in an AVX2 register.
   integer, parameter :: LANES = 4
   !> Bits of a mask that are used; the sign bit must not be one of them.
   integer, parameter :: WORD = 56
   real(dp), parameter :: NOT_A_NUMBER = transfer(int(z'7FF8000000000000', int64), 1.0_dp)

contains

   !> The weight at a fraction t of the radius.
   elemental real(dp) function tricube(t, inside)
      real(dp), intent(in) :: t
      logical, intent(in) :: inside

      tricube = merge((1 - t**3)**3, 0.0_dp, inside)
   end function

   !> Multiplies w by the prior weights of rows base+1..base+rows. An empty prior means all 1,
   !> which spares a fit a third of its memory traffic.
   pure subroutine apply_prior(prior, base, rows, w)
      real(dp), contiguous, intent(in) :: prior(:)
      integer, intent(in) :: base, rows
      real(dp), intent(inout) :: w(rows)

      if (size(prior) > 0) w = w*prior(base + 1:base + rows)
   end subroutine

   !> destination(places) = values. Eight are read before any is written, so that no load has to
   !> wait for the address of a store.
   pure subroutine scatter(n, values, places, destination)
      integer, intent(in) :: n, places(n)
      real(dp), intent(in) :: values(n)
      real(dp), intent(inout) :: destination(*)
      real(dp) :: held(8)
      integer :: base, i, at(8)

      do base = 0, n - 8, 8
         held = values(base + 1:base + 8)
         at = places(base + 1:base + 8)
         do i = 1, 8
            destination(at(i)) = held(i)
         end do
      end do
      destination(places(base + 1:)) = values(base + 1:)
   end subroutine

   !> Bit i-1 says whether low < values(i) <= high, for m <= WORD values.
   !> Walking such a mask is much faster than branching on each value.
   pure integer(int64) function within(m, values, low, high) result(mask)
      integer, intent(in) :: m
      real(dp), intent(in) :: values(m), low, high
      integer :: i
      integer(int64), parameter :: BIT(WORD) = [(ibset(0_int64, i), i=0, WORD - 1)]

      mask = 0
      do i = 1, m
         mask = ior(mask, iand(iand(BIT(i), merge(-1_int64, 0_int64, values(i) > low)), &
                               merge(-1_int64, 0_int64, values(i) <= high)))
      end do
   end function

   !> Clears the lowest set bit and returns its position, counted from 0.
   integer function pop_bit(mask) result(position)
      integer(int64), intent(inout) :: mask

      position = trailz(mask)
      mask = iand(mask, mask - 1)
   end function

   pure real(dp) function inner_product(n, a, b) result(total)
      integer, intent(in) :: n
      real(dp), intent(in) :: a(n), b(n)
      integer :: i

      total = 0
      !$omp simd reduction(+: total)
      do i = 1, n
         total = total + a(i)*b(i)
      end do
   end function

   pure real(dp) function largest_size(values) result(largest)
      real(dp), contiguous, intent(in) :: values(:)
      integer :: i

      largest = 0
      !$omp simd reduction(max: largest)
      do i = 1, size(values)
         largest = max(largest, abs(values(i)))
      end do
   end function

end module
