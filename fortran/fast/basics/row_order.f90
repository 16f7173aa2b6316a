!> An order of the rows that depends on their values alone. Whatever looks at neighbouring rows, or
!> at a sample of them, goes by it, so that no result depends on the order of the input.
module row_order
   use basics
   use ordering
   implicit none
   private
   public :: order_by_x, has_ties, order_ties, order_by_place

   external :: ehg106

contains

   !> Sorts some rows by the first column of x, and where that ties by the next. It is stable.
   pure recursive subroutine order_by_x(x, rows)
      real(dp), intent(in) :: x(:, :)
      integer, contiguous, intent(inout) :: rows(:)
      real(dp) :: key(size(rows))
      integer :: first, last

      key = x(rows, 1)
      call sort(size(key), key, rows)
      if (size(x, 2) == 1) return
      first = 1
      do last = 1, size(key)
         if (last < size(key)) then
            if (key(last + 1) == key(last)) cycle
         end if
         if (last > first) call order_by_x(x(:, 2:), rows(first:last))
         first = last + 1
      end do
   end subroutine

   !> Whether any of these rows, in the order of order_by_x, are at one point.
   pure logical function has_ties(x, rows)
      real(dp), intent(in) :: x(:, :)
      integer, contiguous, intent(in) :: rows(:)
      integer :: i

      has_ties = .true.
      do i = 2, size(rows)
         if (x(rows(i), 1) /= x(rows(i - 1), 1)) cycle
         if (all(x(rows(i), 2:) == x(rows(i - 1), 2:))) return
      end do
      has_ties = .false.
   end function

   !> Orders the rows at each point, after order_by_x. w may be empty. The y of a row without weight
   !> has no say.
   pure subroutine order_ties(x, y, w, rows)
      real(dp), intent(in) :: x(:, :)
      real(dp), contiguous, intent(in) :: y(:), w(:)
      integer, contiguous, intent(inout) :: rows(:)
      integer :: first, last

      first = 1
      do last = 1, size(rows)
         if (last < size(rows)) then
            if (all(x(rows(last + 1), :) == x(rows(last), :))) cycle
         end if
         if (last > first) call interleave(y, w, rows(first:last))
         first = last + 1
      end do
   end subroutine

   !> Ranks the rows by y, and goes through the ranks from the middle one in strides of the golden
   !> ratio. In rising order a point's outliers would follow each other, and look like a stretch.
   pure subroutine interleave(y, w, rows)
      real(dp), contiguous, intent(in) :: y(:), w(:)
      integer, contiguous, intent(inout) :: rows(:)
      real(dp) :: key(size(rows))
      integer :: ranked(size(rows)), m, stride, rank, i

      m = size(rows)
      ranked = rows
      if (size(w) > 0) then
         key = w(ranked)
         call sort(m, key, ranked)
         key = merge(y(ranked), 0.0_dp, key > 0)
      else
         key = y(ranked)
      end if
      call sort(m, key, ranked)
      stride = int(0.618_dp*m)
      do while (common_divisor(m, stride) > 1)
         stride = stride + 1
      end do
      rank = m/2
      do i = 1, m
         rows(i) = ranked(rank + 1)
         rank = rank - (m - stride)
         if (rank < 0) rank = rank + m
      end do
   end subroutine

   pure recursive integer function common_divisor(a, b) result(greatest)
      integer, intent(in) :: a, b

      greatest = a
      if (b > 0) greatest = common_divisor(b, mod(a, b))
   end function

   !> Rearranges some rows, given in the order of order_ties, so that neighbours follow each other,
   !> as the leaves of a k-d tree do. On a line they do so already.
   recursive subroutine order_by_place(x, rows)
      real(dp), intent(in) :: x(:, :)
      integer, contiguous, intent(inout) :: rows(:)
      real(dp), allocatable :: key(:)
      integer :: j, n

      n = size(rows)
      if (size(x, 2) == 1 .or. n <= 2) return
      key = x(rows, maxloc([(maxval(x(rows, j)) - minval(x(rows, j)), j=1, size(x, 2))], 1))
      call ehg106(1, n, n/2, key, rows)
      call order_by_place(x, rows(:n/2))
      call order_by_place(x, rows(n/2 + 1:))
   end subroutine

end module
