!> Numbers as text that reads back to the same bits. With Python's repr, this would be most of
!> the time for writing a large table.
module decimal
   use, intrinsic :: iso_fortran_env, only: int8, qp => real128
   use basics
   implicit none
   private
   public :: append_number

contains

   !> Appends at most 24 characters to text(:length). x must be finite.
   pure subroutine append_number(x, text, length)
      real(dp), intent(in) :: x
      integer(int8), intent(inout) :: text(*)
      integer, intent(inout) :: length
      character(len=40) :: digits, word
      integer :: count, power, i

      if (sign(1.0_dp, x) < 0) call put('-', text, length)
      if (x == 0) then
         call put('0.0', text, length)
         return
      end if
      call find_digits(abs(x), digits, count, power)
      if (power >= 0 .and. power < 16) then
         call put(digits(:power + 1), text, length)
         call put('.', text, length)
         call put(digits(power + 2:max(count, power + 2)), text, length)
      else if (power < 0 .and. power >= -4) then
         word = '0.000'
         call put(word(:1 - power), text, length)
         call put(digits(:count), text, length)
      else
         call put(digits(:1), text, length)
         if (count > 1) call put('.', text, length)
         call put(digits(2:count), text, length)
         call put(merge('e-', 'e+', power < 0), text, length)
         do i = merge(2, 1, abs(power) >= 100), 0, -1
            call put(achar(iachar('0') + mod(abs(power)/10**i, 10)), text, length)
         end do
      end if
   end subroutine

   !> x is 0.digits(:count) times 10**(power + 1): 15 or 16 digits if they suffice, and else 17,
   !> less trailing zeros. The digits after those are '0'.
   pure subroutine find_digits(x, digits, count, power)
      real(dp), intent(in) :: x
      character(len=*), intent(out) :: digits
      integer, intent(out) :: count, power
      integer :: i
      real(qp), parameter :: TENS(-300:345) = [(10.0_qp**i, i=-300, 345)]
      real(qp) :: scaled
      real(dp) :: rest, slack
      integer(int64) :: whole, shorter, step

      power = floor((exponent(x) - 1)*log10(2.0_dp))
      scaled = x*TENS(16 - power)
      if (scaled >= 1e17_qp) then
         power = power + 1
         scaled = x*TENS(16 - power)
      end if
      whole = int(scaled, int64)
      rest = real(scaled - whole, dp)
      ! A little under half the gap to the next smaller double, in units of the last digit.
      slack = 0.499_dp*whole*((x - nearest(x, -1.0_dp))/x)
      step = 100
      do
         shorter = (whole + step/2)/step*step
         if (step == 1) shorter = whole + nint(rest)
         if (step == 1 .or. abs(real(shorter - whole, dp) - rest) < slack) exit
         step = step/10
      end do
      if (shorter == 10_int64**17) then
         shorter = shorter/10
         power = power + 1
      end if

      digits = repeat('0', len(digits))
      count = 0
      do i = 17, 1, -1
         digits(i:i) = achar(iachar('0') + int(mod(shorter, 10_int64)))
         if (count == 0 .and. digits(i:i) /= '0') count = i
         shorter = shorter/10
      end do
   end subroutine

   pure subroutine put(word, text, length)
      character(len=*), intent(in) :: word
      integer(int8), intent(inout) :: text(*)
      integer, intent(inout) :: length
      integer :: i

      do i = 1, len(word)
         text(length + i) = int(iachar(word(i:i)), int8)
      end do
      length = length + len(word)
   end subroutine

end module
