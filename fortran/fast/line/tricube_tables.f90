!> The tricube weights of a few sites on a short line, kept for the robust passes and the next
!> series.
module tricube_tables
   use basics
   use bisection, only: rows_up_to
   use line_sums, only: window, sums
   implicit none
   private
   public :: worth_a_table, tabulate, load_pass, sums_from_table, set_shares, apply_shares

   integer, parameter :: WHOLE = 2*LANES  !< doubles in the widest vector, that of AVX-512

   !> Site i has weights(start(i) + 1:start(i + 1)) for the rows after skip(i). Those runs, and the
   !> rows, are padded with zeros to whole vectors.
   type, public :: tricube_table
      integer, allocatable :: skip(:), start(:)
      type(window), allocatable :: windows(:)
      real(dp), allocatable :: weights(:), x(:), w(:), wy(:)
      !> Laid out as the weights: each row's share in the value and in the slope, if they are set.
      real(dp), allocatable :: shares(:, :)
   end type

contains

   !> Whether it would stay in the second cache.
   pure logical function worth_a_table(sites, neighbours)
      integer, intent(in) :: sites, neighbours

      worth_a_table = real(sites, dp)*(neighbours + WHOLE) <= 60000
   end function

   pure subroutine tabulate(x, windows, t)
      real(dp), contiguous, intent(in) :: x(:)  !< sorted
      type(window), intent(in) :: windows(:)
      type(tricube_table), intent(out) :: t
      integer :: i, row, rows(size(windows))
      real(dp) :: distance, scale

      t%windows = windows
      allocate (t%skip(size(windows)), t%start(size(windows) + 1))
      allocate (t%x(size(x) + WHOLE), t%w(size(x) + WHOLE), t%wy(size(x) + WHOLE), source=0.0_dp)
      t%x(:size(x)) = x
      t%start(1) = 0
      do i = 1, size(windows)
         t%skip(i) = max(0, rows_up_to(x, windows(i)%at - windows(i)%radius) - 1)
         rows(i) = rows_up_to(x, windows(i)%at + windows(i)%radius) - t%skip(i)
         t%start(i + 1) = t%start(i) + (rows(i) + WHOLE - 1)/WHOLE*WHOLE
      end do
      allocate (t%weights(t%start(size(windows) + 1)), source=0.0_dp)
      do i = 1, size(windows)
         associate (win => windows(i), weights => t%weights(t%start(i) + 1:))
            scale = 1/win%radius
            do row = 1, rows(i)
               distance = abs(x(t%skip(i) + row) - win%at)
               weights(row) = tricube(merge(distance*scale, 0.0_dp, distance > win%flat), &
                                      distance < win%reach)
            end do
         end associate
      end do
   end subroutine

   !> For the sums of y - level with the weights w, which may be empty.
   pure subroutine load_pass(t, y, level, w)
      type(tricube_table), intent(inout) :: t
      real(dp), contiguous, intent(in) :: y(:), w(:)
      real(dp), intent(in) :: level

      if (size(w) > 0) t%w(:size(y)) = w
      if (size(w) == 0) t%w(:size(y)) = 1
      t%wy(:size(y)) = t%w(:size(y))*(y - level)
   end subroutine

   pure type(sums) function sums_from_table(t, i) result(total)
      type(tricube_table), intent(in) :: t
      integer, intent(in) :: i

      associate (first => t%skip(i) + 1, rows => t%start(i + 1) - t%start(i))
         if (rows == 0) return
         if (t%windows(i)%for_a_line) then
            call sums_for_a_line(rows, t%weights(t%start(i) + 1), t%x(first), t%w(first), &
                                 t%wy(first), t%windows(i)%at, total)
         else
            call sums_for_a_parabola(rows, t%weights(t%start(i) + 1), t%x(first), t%w(first), &
                                     t%wy(first), t%windows(i)%at, total)
         end if
      end associate
   end function

   !> Site i's shares under the weights that are loaded, from the polynomials of its solution.
   pure subroutine set_shares(t, i, k, polynomials)
      type(tricube_table), intent(inout) :: t
      integer, intent(in) :: i, k
      real(dp), intent(in) :: polynomials(k, 2)
      real(dp) :: p(3)
      integer :: r

      if (.not. allocated(t%shares)) allocate (t%shares(size(t%weights), 2))
      associate (first => t%start(i) + 1, last => t%start(i + 1), low => t%skip(i) + 1, &
                 high => t%skip(i) + t%start(i + 1) - t%start(i), at => t%windows(i)%at)
         do r = 1, 2
            p = 0
            p(:k) = polynomials(:, r)
            t%shares(first:last, r) = t%weights(first:last)*t%w(low:high) &
               *(p(1) + (t%x(low:high) - at)*(p(2) + (t%x(low:high) - at)*p(3)))
         end do
      end associate
   end subroutine

   !> The value and the slope at each site, by the shares.
   pure subroutine apply_shares(t, y, level, values)
      type(tricube_table), intent(inout) :: t
      real(dp), contiguous, intent(in) :: y(:)
      real(dp), intent(in) :: level
      real(dp), intent(out) :: values(2, size(t%skip))
      integer :: i

      t%wy(:size(y)) = y - level
      do i = 1, size(t%skip)
         call two_products(t%start(i + 1) - t%start(i), t%shares(t%start(i) + 1, 1), &
                           t%shares(t%start(i) + 1, 2), t%wy(t%skip(i) + 1), values(:, i))
      end do
      values(1, :) = values(1, :) + level
   end subroutine

   pure subroutine two_products(rows, a, b, y, products)
      integer, value :: rows
      real(dp), intent(in) :: a(rows), b(rows), y(rows)
      real(dp), intent(out) :: products(2)
      real(dp) :: first, second
      integer :: i

      first = 0; second = 0
      !$omp simd reduction(+: first, second)
      do i = 1, rows/WHOLE*WHOLE
         first = first + a(i)*y(i)
         second = second + b(i)*y(i)
      end do
      products = [first, second]
   end subroutine

   pure subroutine sums_for_a_line(rows, weights, x, w, wy, at, total)
      integer, intent(in) :: rows
      real(dp), intent(in) :: weights(rows), x(rows), w(rows), wy(rows)
      real(dp), value :: at
      type(sums), intent(inout) :: total
      real(dp) :: s0, s1, s2, t0, t1, u, a, b
      integer :: i

      s0 = 0; s1 = 0; s2 = 0; t0 = 0; t1 = 0
      !$omp simd private(u, a, b) reduction(+: s0, s1, s2, t0, t1)
      do i = 1, rows/WHOLE*WHOLE  ! which is all, and spares a loop for the rest
         u = x(i) - at
         a = weights(i)*w(i)
         b = weights(i)*wy(i)
         s0 = s0 + a
         s1 = s1 + a*u
         t0 = t0 + b
         t1 = t1 + b*u
         s2 = s2 + a*(u*u)
      end do
      total%u(0:2) = [s0, s1, s2]
      total%yu(0:1) = [t0, t1]
   end subroutine

   pure subroutine sums_for_a_parabola(rows, weights, x, w, wy, at, total)
      integer, intent(in) :: rows
      real(dp), intent(in) :: weights(rows), x(rows), w(rows), wy(rows)
      real(dp), value :: at
      type(sums), intent(inout) :: total
      real(dp) :: s0, s1, s2, t0, t1, s3, s4, t2, u, a, b
      integer :: i

      s0 = 0; s1 = 0; s2 = 0; t0 = 0; t1 = 0; s3 = 0; s4 = 0; t2 = 0
      !$omp simd private(u, a, b) reduction(+: s0, s1, s2, t0, t1, s3, s4, t2)
      do i = 1, rows/WHOLE*WHOLE  ! which is all, and spares a loop for the rest
         u = x(i) - at
         a = weights(i)*w(i)
         b = weights(i)*wy(i)
         s0 = s0 + a
         s1 = s1 + a*u
         t0 = t0 + b
         t1 = t1 + b*u
         a = a*(u*u)
         s2 = s2 + a
         s3 = s3 + a*u
         s4 = s4 + a*(u*u)
         t2 = t2 + b*(u*u)
      end do
      total = sums([s0, s1, s2, s3, s4], [t0, t1, t2])
   end subroutine

end module
