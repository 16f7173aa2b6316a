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

!> Of y(order), for an order counted from 0, or with none of y; w is in that order already.
subroutine find_level(n, y, ordered, order, nw, w, level)
   use basics
   use conditioning
   implicit none
   integer, intent(in) :: n, ordered, order(ordered), nw
   real(dp), intent(in) :: y(n), w(nw)
   real(dp), intent(out) :: level

   if (ordered > 0) level = level_of(y, w, order)
   if (ordered == 0) level = level_of(y, w)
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

subroutine merge_sorted_ties(n, x, neighbours, changed)
   use basics
   use conditioning
   implicit none
   integer, intent(in) :: n, neighbours
   real(dp), intent(inout) :: x(n)
   integer, intent(out) :: changed

   changed = merge(1, 0, merge_near_ties(x, neighbours))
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

!> Sorts finite values stably, and gives the row, from 0, that each came from.
subroutine sort_column(n, values, rows)
   use basics
   use ordering
   implicit none
   integer, intent(in) :: n
   real(dp), intent(inout) :: values(n)
   integer, intent(out) :: rows(n)
   integer :: i

   do i = 1, n
      rows(i) = i - 1
   end do
   call sort(n, values, rows)
end subroutine

!> The rows, from 1, in the order of row_order. With nw = 0 the weights are all 1.
subroutine order_rows(n, d, x, y, nw, w, rows)
   use basics
   use row_order
   implicit none
   integer, intent(in) :: n, d, nw
   real(dp), intent(in) :: x(n, d), y(n), w(nw)
   integer, intent(out) :: rows(n)
   integer :: i

   do i = 1, n
      rows(i) = i
   end do
   call order_by_x(x, rows)
   if (has_ties(x, rows)) call order_ties(x, y, w, rows)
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

!> The numbers in text(starts + 1:ends); see value_of_numeral.
subroutine read_numerals(text, n, starts, ends, whole, values)
   use, intrinsic :: iso_fortran_env, only: int8
   use basics
   use numerals
   implicit none
   integer(int8), intent(in) :: text(*)
   integer, intent(in) :: n, whole
   integer(int64), intent(in) :: starts(n), ends(n)
   real(dp), intent(out) :: values(n)
   integer :: i

   do i = 1, n
      values(i) = value_of_numeral(int(ends(i) - starts(i)), text(starts(i) + 1), whole /= 0)
   end do
end subroutine
