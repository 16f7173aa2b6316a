!> Reading decimal numbers, correctly rounded. The digits make an exact whole number, and one
!> operation with an exact power of ten does the rounding.
module numerals
   use, intrinsic :: iso_fortran_env, only: int8, qp => real128
   use basics
   implicit none
   private
   public :: value_of_numeral

   !> The most digits in a 64-bit integer; and in a real, with its greatest exact power of ten.
   integer, parameter :: INTEGER_DIGITS = 18, QUAD_DIGITS = 33, DOUBLE_POWER = 22, QUAD_POWER = 48

contains

   !> Of a text such as -12.5 or 3e-4; or if `whole`, only of one such as -12. NaN for any other
   !> text, and for the few numbers that it cannot be sure of.
   pure real(dp) function value_of_numeral(n, text, whole) result(x)
      integer, value :: n
      integer(int8), intent(in) :: text(n)
      logical, value :: whole
      integer(int64) :: head, tail  ! the first INTEGER_DIGITS digits, and the others
      integer :: i, digit, digits, point, power
      logical :: negative

      x = NOT_A_NUMBER
      if (n == 0) return
      negative = text(1) == iachar('-')
      head = 0; tail = 0; digits = 0; point = -1; power = 0
      do i = merge(2, 1, negative), n
         digit = text(i) - iachar('0')
         if (digit >= 0 .and. digit <= 9) then
            digits = digits + 1
            if (digits <= INTEGER_DIGITS) then
               head = 10*head + digit
            else
               if (digits > QUAD_DIGITS) return
               tail = 10*tail + digit
            end if
         else if (text(i) == iachar('.') .and. point < 0 .and. .not. whole) then
            point = digits
         else
            if (whole .or. (text(i) /= iachar('e') .and. text(i) /= iachar('E'))) return
            power = exponent_in(text(i + 1:))
            exit
         end if
      end do
      if (point >= 0) power = power - (digits - point)
      if (digits == 0 .or. abs(power) > QUAD_POWER) return
      x = sign(scaled(head, tail, max(0, digits - INTEGER_DIGITS), power), &
               merge(-1.0_dp, 1.0_dp, negative))
   end function

   !> Of a text such as -04; far too large for any other.
   pure integer function exponent_in(text) result(power)
      integer(int8), intent(in) :: text(:)
      integer :: first, i

      power = 10**6
      if (size(text) == 0 .or. size(text) > 4) return
      first = merge(2, 1, text(1) == iachar('-') .or. text(1) == iachar('+'))
      if (first > size(text)) return
      if (any(text(first:) < iachar('0') .or. text(first:) > iachar('9'))) return
      power = 0
      do i = first, size(text)
         power = 10*power + text(i) - iachar('0')
      end do
      if (text(1) == iachar('-')) power = -power
   end function

   !> (head*10**places + tail)*10**power
   pure real(dp) function scaled(head, tail, places, power) result(x)
      integer(int64), value :: head, tail
      integer, value :: places, power
      integer :: i
      real(qp), parameter :: TENS(0:QUAD_POWER) = [(10.0_qp**i, i=0, QUAD_POWER)]
      real(dp), parameter :: SMALL_TENS(0:DOUBLE_POWER) = real(TENS(:DOUBLE_POWER), dp)
      real(qp) :: wide, mirrored

      if (places == 0 .and. head <= 2_int64**53 .and. abs(power) <= DOUBLE_POWER) then
         x = real(head, dp)*SMALL_TENS(max(power, 0))/SMALL_TENS(max(-power, 0))
         return
      end if
      wide = real(head, qp)
      if (places > 0) wide = wide*TENS(places) + tail
      if (power > 0) wide = wide*TENS(power)
      if (power < 0) wide = wide/TENS(-power)
      x = real(wide, dp)
      ! Rounding twice can only go wrong from half way between two doubles.
      mirrored = wide + (wide - x)
      if (mirrored /= wide .and. real(mirrored, dp) == mirrored) x = NOT_A_NUMBER
   end function

end module
