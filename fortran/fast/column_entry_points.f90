! What Python calls (see loessf.pyf) for passes over a whole column. NumPy would need several
! passes and temporaries for each, and at a million rows memory traffic is most of a fit's time.

!> Copies a column, and finds its range and how many of its values are not finite.
subroutine copy_column(n, source, copy, low, high, unusual)
   use basics
   implicit none
   integer, intent(in) :: n
   real(dp), intent(in) :: source(n)
   real(dp), intent(out) :: copy(n), low, high
   integer, intent(out) :: unusual
   integer(int64) :: total
   integer :: i

   low = huge(low)
   high = -huge(high)
   total = 0
   !$omp simd reduction(min: low) reduction(max: high) reduction(+: total)
   do i = 1, n
      copy(i) = source(i)
      low = min(low, source(i))
      high = max(high, source(i))
      total = total + merge(0_int64, 1_int64, abs(source(i)) <= huge(low))
   end do
   unusual = int(total)
end subroutine

!> Of y(order), for an order counted from 0; w is in that order already.
subroutine find_level(n, y, order, nw, w, level)
   use basics
   use conditioning
   implicit none
   integer, intent(in) :: n, order(n), nw
   real(dp), intent(in) :: y(n), w(nw)
   real(dp), intent(out) :: level

   level = level_of(y, w, order)
end subroutine

subroutine find_near_ties(n, x, neighbours, found)
   use basics
   use conditioning
   implicit none
   integer, intent(in) :: n, neighbours
   real(dp), intent(in) :: x(n)
   integer, intent(out) :: found

   found = merge(1, 0, may_have_near_ties(x, neighbours))
end subroutine

subroutine merge_sorted_ties(n, x, changed)
   use basics
   use conditioning
   implicit none
   integer, intent(in) :: n
   real(dp), intent(inout) :: x(n)
   integer, intent(out) :: changed

   changed = merge(1, 0, merge_near_ties(x))
end subroutine

subroutine find_scale(n, x, unit, scale)
   use basics
   use conditioning
   implicit none
   integer, intent(in) :: n
   real(dp), intent(in) :: x(n), unit
   real(dp), intent(out) :: scale

   scale = trimmed_deviation(x, unit)
end subroutine

!> target = the transpose of m columns of a table with `width` of them, from source(1) on.
subroutine transpose_columns(n, m, width, source, target)
   use basics
   implicit none
   integer, intent(in) :: n, m, width
   real(dp), intent(in) :: source(width, *)
   real(dp), intent(out) :: target(n, m)
   integer :: i, j

   ! Eight rows at a time, so that whole cache lines are read and written.
   do i = 1, n - 7, 8
      !GCC$ unroll 1
      do j = 1, m
         target(i:i + 7, j) = source(j, i:i + 7)
      end do
   end do
   target(i:, :) = transpose(source(:m, i:n))
end subroutine

!> Whole numbers that rise with x, each with its row, from 0, in its lowest bits.
subroutine make_sort_keys(n, x, low, scale, row_bits, keys)
   use basics
   implicit none
   integer, intent(in) :: n, row_bits
   real(dp), intent(in) :: x(n), low, scale
   integer(int64), intent(out) :: keys(n)
   integer :: i

   do i = 1, n
      keys(i) = shiftl(int((x(i) - low)*scale, int64), row_bits) + (i - 1)
   end do
end subroutine

!> gathered = values(order) - level, for an order counted from 0.
subroutine gather(m, order, values, level, gathered)
   use basics
   implicit none
   integer, intent(in) :: m, order(m)
   real(dp), intent(in) :: values(0:*), level
   real(dp), intent(out) :: gathered(m)

   gathered = values(order) - level
end subroutine

!> A line for each value, of at most 25 bytes; empty if the value is not finite.
subroutine spell_column(n, values, text, length)
   use, intrinsic :: iso_fortran_env, only: int8
   use basics
   use decimal
   implicit none
   integer, intent(in) :: n
   real(dp), intent(in) :: values(n)
   integer(int8), intent(inout) :: text(*)
   integer, intent(out) :: length
   integer :: i

   length = 0
   do i = 1, n
      if (abs(values(i)) <= huge(values)) call append_number(values(i), text, length)
      length = length + 1
      text(length) = int(iachar(new_line('')), int8)
   end do
end subroutine
