!> Kinds, sizes and the bit masks that the kernels share.
module basics
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   implicit none

   integer, parameter :: MAX_D = 8
   integer, parameter :: MAX_TERMS = (MAX_D + 1)*(MAX_D + 2)/2
   !> Rows handled at a time, so that their temporaries stay in the first cache.
   integer, parameter :: STRIP = 256
   integer, parameter :: WORD = 64

contains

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
      mask = iand(mask, mask - 1)  ! wraps at the top bit; the build passes -fwrapv
   end function

end module
