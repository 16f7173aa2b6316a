!> The exact trace and deltas of a smoother whose factors can be held whole. For a larger one
!> loessf/engines/fast/hat.py takes the same products a block at a time, through BLAS.
!>
!> They are those of T = sqrt(W) L inv(sqrt(W)) = B S', where the columns of S take sqrt(W) y to the
!> values and slopes at the sites, and the rows of B blend those.
module exact_statistics
   use basics
   use blending, only: add_blend_weights
   use records
   use smoothers
   implicit none
   private
   public :: is_quick_to_be_exact, exact_statistics_of

   !> Multiplications, beyond which BLAS repays the way through Python.
   real(dp), parameter :: MOST_PRODUCTS = 3e7_dp

contains

   pure logical function is_quick_to_be_exact(s) result(quick)
      type(smoother), intent(in) :: s
      real(dp) :: n, rank, band

      n = s%n
      rank = factor_rank(s)
      band = merge(min(n, 2.0_dp*s%neighbours), n, s%m%d == 1)
      quick = merge(2*n*rank**2, n*band**2/2, rank < n) <= MOST_PRODUCTS &
              .and. has_room_for_shares(s)
   end function

   !> w may be empty. Of the leverages only the trace is set.
   type(statistics_record) function exact_statistics_of(s, w) result(found)
      type(smoother), intent(inout) :: s
      real(dp), contiguous, intent(in) :: w(:)
      real(dp), allocatable :: shares(:, :), b(:, :), t(:, :)
      real(dp) :: weights(s%n)
      integer :: i, c

      weights = 1
      call apply_prior(w, 0, s%n, weights)
      call weighted_shares(s, w, shares)
      if (s%plan%direct) then
         do i = 1, s%n
            shares(:, i) = shares(:, i)*sqrt(weights(i))
         end do
         found = from_whole_matrix(shares, weights)
         return
      end if
      allocate (b(s%n, factor_rank(s)), source=0.0_dp)
      call add_blend_weights(s%surface, 0, s%points, [(c, c=1, size(s%sites, 1))], b)
      if (size(w) > 0) b = b*spread(sqrt(w), 2, size(b, 2))
      if (size(b, 2) < s%n) then
         found = from_factors(b, shares, count(weights > 0))
         return
      end if
      allocate (t(s%n, s%n), source=0.0_dp)
      do c = 1, size(b, 2)
         do i = 1, s%n
            if (b(i, c) /= 0) t(:, i) = t(:, i) + b(i, c)*shares(:, c)
         end do
      end do
      found = from_whole_matrix(t, weights)
   end function

   type(statistics_record) function from_factors(b, shares, n) result(found)
      real(dp), contiguous, intent(in) :: b(:, :), shares(:, :)
      integer, intent(in) :: n  !< rows with weight
      real(dp), dimension(size(b, 2), size(b, 2)) :: g, m, hg
      real(dp) :: trace, squares

      g = products(b, b, .true.)
      m = products(shares, b, .false.)
      hg = products(products(shares, shares, .true.), g, .false.)
      trace = trace_of(m)
      squares = trace_of(hg)
      found = statistics_record(leverages_record(trace), n - 2*trace + squares, &
                                n - 4*trace + 4*squares + 2*sum(m*transpose(m)) &
                                - 4*sum(m*transpose(hg)) + sum(hg*transpose(hg)))
   end function

   type(statistics_record) function from_whole_matrix(t, weights) result(found)
      real(dp), contiguous, intent(inout) :: t(:, :)  !< T transposed; it is overwritten
      real(dp), intent(in) :: weights(:)
      real(dp), allocatable :: k(:, :)
      integer :: i

      found%leverages%trace = trace_of(t)
      do i = 1, size(t, 1)
         if (weights(i) > 0) t(i, i) = t(i, i) - 1
      end do
      allocate (k, source=products(t, t, .true.))
      found%delta1 = trace_of(k)
      found%delta2 = sum(k*k)
   end function

   !> a' b, without the zeros at either end of a column.
   pure function products(a, b, symmetric)
      real(dp), contiguous, intent(in) :: a(:, :), b(:, :)
      logical, intent(in) :: symmetric
      real(dp) :: products(size(a, 2), size(b, 2))
      integer :: in_a(2, size(a, 2)), in_b(2), i, j, first, last

      do i = 1, size(a, 2)
         in_a(:, i) = ends_of(a(:, i))
      end do
      products = 0
      do j = 1, size(b, 2)
         in_b = ends_of(b(:, j))
         do i = 1, merge(j, size(a, 2), symmetric)
            first = max(in_a(1, i), in_b(1))
            last = min(in_a(2, i), in_b(2))
            if (first > last) cycle
            products(i, j) = inner_product(last - first + 1, a(first:last, i), b(first:last, j))
            if (symmetric) products(j, i) = products(i, j)
         end do
      end do
   end function

   !> The first and the last entry that is not 0.
   pure function ends_of(column) result(ends)
      real(dp), contiguous, intent(in) :: column(:)
      integer :: ends(2), first, last

      do first = 1, size(column)
         if (column(first) /= 0) exit
      end do
      do last = size(column), first, -1
         if (column(last) /= 0) exit
      end do
      ends = [first, last]
   end function

   pure real(dp) function trace_of(matrix)
      real(dp), intent(in) :: matrix(:, :)
      integer :: i

      trace_of = sum([(matrix(i, i), i=1, size(matrix, 1))])
   end function

end module
