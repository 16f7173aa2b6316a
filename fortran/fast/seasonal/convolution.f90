!> Weighted sums over a window that moves along evenly spaced values.
module convolution
   use basics
   implicit none
   private
   public :: convolve, convolve_pair, moving_sums

   !> Sums that are made together, in registers. A convolution must have at least so many.
   integer, parameter, public :: TOGETHER = 16

contains

   !> sums(i) is that of even(|k|) v(i + k stride) over |k| <= reach, for i = from..to.
   pure subroutine convolve(from, to, stride, reach, even, v, sums)
      integer, value :: from, to, stride, reach
      real(dp), intent(in) :: even(0:reach), v(*)
      real(dp), intent(inout) :: sums(*)
      real(dp) :: total(0:TOGETHER - 1)
      integer :: start, i, j, k

      do start = from, to, TOGETHER
         i = min(start, to - TOGETHER + 1)
         total = even(0)*v(i:i + TOGETHER - 1)
         !GCC$ unroll 1
         do k = 1, reach
            !$omp simd
            do j = 0, TOGETHER - 1
               total(j) = total(j) + even(k)*(v(i + k*stride + j) + v(i - k*stride + j))
            end do
         end do
         sums(i:i + TOGETHER - 1) = total
      end do
   end subroutine

   !> The sums of `convolve`, and their `moments`, in which each term is multiplied by its k.
   pure subroutine convolve_pair(from, to, stride, reach, even, v, sums, moments)
      integer, value :: from, to, stride, reach
      real(dp), intent(in) :: even(0:reach), v(*)
      real(dp), intent(inout) :: sums(*), moments(*)
      real(dp) :: total(0:TOGETHER - 1), moment(0:TOGETHER - 1), odd
      integer :: start, i, j, k

      do start = from, to, TOGETHER
         i = min(start, to - TOGETHER + 1)
         total = even(0)*v(i:i + TOGETHER - 1)
         moment = 0
         !GCC$ unroll 1
         do k = 1, reach
            odd = k*even(k)
            !$omp simd
            do j = 0, TOGETHER - 1
               total(j) = total(j) + even(k)*(v(i + k*stride + j) + v(i - k*stride + j))
               moment(j) = moment(j) + odd*(v(i + k*stride + j) - v(i - k*stride + j))
            end do
         end do
         sums(i:i + TOGETHER - 1) = total
         moments(i:i + TOGETHER - 1) = moment
      end do
   end subroutine

   !> sums(i) is that of v(i:i + length - 1), for a length of 2 or more. Sums of 1 are doubled until
   !> they are long enough; a running sum would be slower, and never forget a wild value.
   pure subroutine moving_sums(n, length, v, sums, spare)
      integer, intent(in) :: n, length
      real(dp), intent(in) :: v(n)
      real(dp), intent(inout) :: sums(n), spare(n)
      integer :: bits, bit

      bits = bit_size(length) - 1 - leadz(length)
      do bit = bits - 1, 0, -1
         if (modulo(bit, 2) == 0) then
            if (bit == bits - 1) call lengthen(n, shiftr(length, bit), v, v, sums)
            if (bit < bits - 1) call lengthen(n, shiftr(length, bit), v, spare, sums)
         else
            if (bit == bits - 1) call lengthen(n, shiftr(length, bit), v, v, spare)
            if (bit < bits - 1) call lengthen(n, shiftr(length, bit), v, sums, spare)
         end if
      end do
   end subroutine

   !> The moving sums of v of this length, from those of half of it.
   pure subroutine lengthen(n, length, v, halves, sums)
      integer, value :: n, length
      real(dp), intent(in) :: v(n), halves(n)
      real(dp), intent(inout) :: sums(n)
      integer :: m, half

      m = n - length + 1
      half = length/2
      if (length == 2*half) then
         sums(:m) = halves(:m) + halves(half + 1:half + m)
      else
         sums(:m) = halves(:m) + halves(half + 1:half + m) + v(length:)
      end if
   end subroutine

end module
