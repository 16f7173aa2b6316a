!> Tricube-weighted power sums along one predictor.
!>
!> On either side of the site the tricube is a polynomial of degree 9. So a block of rows that lies
!> on one side, inside the radius, enters through its power sums. If x is sorted, or in the order of
!> a tree's leaves, most blocks do.
module line_sums
   use basics
   use records, only: BLOCK_COLUMNS
   implicit none
   private
   public :: block_rows, make_blocks, summarise_blocks, add_rows, sum_ranges

   !> A block's columns: sums of w*u**p, then of w*y*u**p, with u measured from its centre;
   !> then that centre, and its least and greatest x.
   integer, parameter :: TOP = 13, Y_SUMS = TOP + 1, CENTRE = 2*Y_SUMS
   integer, parameter :: LEAST = CENTRE + 1, GREATEST = BLOCK_COLUMNS - 1

   !> Rows summed before their total is passed on; partial sums keep the rounding small.
   integer, parameter :: RUN = 1024
   real(dp), parameter :: ONES(RUN) = 1

   !> The weight is 1 up to distance flat, tricube(distance/radius) up to reach, and then 0.
   type, public :: window
      real(dp) :: at, radius, flat, reach
      logical :: for_a_line = .false.  !< the sums that only a parabola needs may be left out
   end type

   !> With u = x - at: the weighted sums of u**p and of y*u**p.
   type, public :: sums
      real(dp) :: u(0:4) = 0, yu(0:2) = 0
   end type

contains

   !> The length that balances the cost of a fit's blocks against that of its loose rows; 0 if
   !> blocks do not pay.
   pure integer function block_rows(neighbours)
      integer, intent(in) :: neighbours

      block_rows = merge(16*(int(sqrt(real(neighbours, dp)))/6), 0, neighbours > 500)
   end function

   pure subroutine make_blocks(x, y, w, neighbours, rows, blocks)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:)
      integer, intent(in) :: neighbours
      integer, intent(out) :: rows
      real(dp), allocatable, intent(out) :: blocks(:, :)

      rows = block_rows(neighbours)
      allocate (blocks(merge(size(x)/max(rows, 1) + LANES, 0, rows > 0), BLOCK_COLUMNS), &
                source=0.0_dp)
      if (rows > 0) call summarise_blocks(x, y, w, rows, 1, size(x)/rows, blocks)
   end subroutine

   !> Fills blocks(first:last, :), which are of `rows` rows each.
   pure subroutine summarise_blocks(x, y, w, rows, first, last, blocks)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:)  !< w may be empty
      integer, intent(in) :: rows  !< a multiple of LANES
      integer, intent(in) :: first, last
      real(dp), intent(inout) :: blocks(:, 0:)
      real(dp) :: total(0:CENTRE - 1), weights(STRIP), u(STRIP), low, high, middle
      integer :: b, base, i, count

      do b = first, last
         low = huge(low)
         high = -huge(high)
         !$omp simd reduction(min: low) reduction(max: high)
         do i = (b - 1)*rows + 1, b*rows
            low = min(low, x(i))
            high = max(high, x(i))
         end do
         middle = low/2 + high/2
         total = 0
         do base = (b - 1)*rows, b*rows - 1, STRIP
            count = min(STRIP, b*rows - base)
            weights(:count) = 1
            call apply_prior(w, base, count, weights)
            u(:count) = x(base + 1:base + count) - middle
            call add_powers(count, u, weights, total(:TOP))
            weights(:count) = weights(:count)*y(base + 1:base + count)
            call add_powers(count, u, weights, total(Y_SUMS:))
         end do
         blocks(b, :) = [total, middle, low, high]
      end do
   end subroutine

   !> The sums of w*u**p. In threes, they need few multiplications and stay in the registers.
   pure subroutine add_powers(rows, u, w, total)
      integer, value :: rows
      real(dp), intent(in) :: u(rows), w(rows)
      real(dp), intent(inout) :: total(0:TOP)
      real(dp) :: s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13, t, square
      integer :: i

      s0 = 0; s1 = 0; s2 = 0; s3 = 0; s4 = 0; s5 = 0; s6 = 0
      s7 = 0; s8 = 0; s9 = 0; s10 = 0; s11 = 0; s12 = 0; s13 = 0
      !$omp simd private(t, square) &
      !$omp reduction(+: s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13)
      do i = 1, rows/LANES*LANES  ! which is all, and spares a loop for the rest
         square = u(i)**2
         t = w(i)
         s0 = s0 + t; s1 = s1 + t*u(i); s2 = s2 + t*square
         t = t*(square*u(i))
         s3 = s3 + t; s4 = s4 + t*u(i); s5 = s5 + t*square
         t = t*(square*u(i))
         s6 = s6 + t; s7 = s7 + t*u(i); s8 = s8 + t*square
         t = t*(square*u(i))
         s9 = s9 + t; s10 = s10 + t*u(i); s11 = s11 + t*square
         t = t*(square*u(i))
         s12 = s12 + t; s13 = s13 + t*u(i)
      end do
      total = total + [s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13]
   end subroutine

   !> Adds rows first..last one by one, with u measured from win%at + shift. w may be empty.
   pure subroutine add_rows(x, y, w, first, last, win, shift, total)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:)
      integer, intent(in) :: first, last
      type(window), intent(in) :: win
      real(dp), intent(in) :: shift
      type(sums), intent(inout) :: total
      integer :: low, high

      do low = first, last, RUN
         high = min(low + RUN - 1, last)
         if (size(w) > 0 .and. win%for_a_line) then
            call add_run_for_a_line(high - low + 1, x(low:high), y(low:high), w(low:high), win, &
                                    shift, total)
         else if (size(w) > 0) then
            call add_run(high - low + 1, x(low:high), y(low:high), w(low:high), win, shift, total)
         else
            call add_run(high - low + 1, x(low:high), y(low:high), ONES, win, shift, total)
         end if
      end do
   end subroutine

   pure subroutine add_run(rows, x, y, w, win, shift, total)
      integer, parameter :: DEGREE = 2
      include 'row_sums.inc'
   end subroutine

   pure subroutine add_run_for_a_line(rows, x, y, w, win, shift, total)
      integer, parameter :: DEGREE = 1
      include 'row_sums.inc'
   end subroutine

   !> The sums over some ranges of rows, by blocks wherever that is accurate.
   pure subroutine sum_ranges(x, y, w, first, last, win, rows, blocks, total)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:), blocks(:, 0:)
      integer, intent(in) :: first(:), last(:), rows
      type(window), intent(in) :: win
      type(sums), intent(out) :: total
      real(dp) :: unweighted(0:4)
      integer :: range, next, low, high, side

      ! The thirteenth powers must neither overflow nor vanish.
      if (rows > 0 .and. sum(last - first) > 4*rows .and. win%radius > 1e-15_dp .and. &
          win%radius < 1e15_dp) then
         unweighted = 0
         do range = 1, size(first)
            next = first(range)
            low = (next + rows - 2)/rows + 1
            do while (low <= last(range)/rows)
               side = side_of(low)
               high = low
               do while (high < last(range)/rows)
                  if (side_of(high + 1) /= side) exit
                  high = high + 1
               end do
               if (side /= 0) then
                  call add_rows(x, y, w, next, (low - 1)*rows, win, 0.0_dp, total)
                  call add_blocks(blocks, low, high, win%at, side/win%radius, total, unweighted)
                  next = high*rows + 1
               end if
               low = high + 1
            end do
            call add_rows(x, y, w, next, last(range), win, 0.0_dp, total)
         end do
         ! The expanded tricube cancels where it is small, so most weight must not sit there.
         if (win%for_a_line) unweighted(4) = -huge(1.0_dp)
         if (all(unweighted(::2) <= 30*total%u(::2))) return
         total = sums()
      end if
      do range = 1, size(first)
         call add_rows(x, y, w, first(range), last(range), win, 0.0_dp, total)
      end do

   contains

      !> -1 or 1 if a block lies wholly on the curved part of that side of the window, else 0.
      pure integer function side_of(b)
         integer, intent(in) :: b

         associate (from => blocks(b, LEAST) - win%at, to => blocks(b, GREATEST) - win%at)
            side_of = 0
            if (from > win%flat .and. to < win%reach) side_of = 1
            if (-to > win%flat .and. -from < win%reach) side_of = -1
         end associate
      end function

   end subroutine

   !> Moves the sums of blocks low..high to the origin `at`, and weighs them.
   !> scale is 1/radius, negative on the left of `at`.
   pure subroutine add_blocks(blocks, low, high, at, scale, total, unweighted)
      real(dp), contiguous, intent(in) :: blocks(:, 0:)
      integer, intent(in) :: low, high
      real(dp), intent(in) :: at, scale
      type(sums), intent(inout) :: total
      real(dp), intent(inout) :: unweighted(0:4)
      real(dp) :: moved(0:CENTRE - 1), cube

      call move_sums(size(blocks, 1), blocks, low, high, at, moved)
      unweighted = unweighted + moved(:4)
      cube = scale**3
      total%u = total%u + (moved(0:4) - cube*(3*moved(3:7) &
                                              - cube*(3*moved(6:10) - cube*moved(9:13))))
      associate (m => moved(Y_SUMS:))
         total%yu = total%yu + (m(1:3) - cube*(3*m(4:6) - cube*(3*m(7:9) - cube*m(10:12))))
      end associate
   end subroutine

   !> The binomial theorem by Pascal's triangle, LANES blocks at a time.
   pure subroutine move_sums(room, blocks, low, high, at, moved)
      integer, intent(in) :: room, low, high
      real(dp), intent(in) :: blocks(room, 0:CENTRE), at
      real(dp), intent(out) :: moved(0:CENTRE - 1)
      real(dp) :: total(LANES, 0:CENTRE - 1), shift(LANES), counts(LANES), row(0:TOP)
      integer :: b, lane, p, pass, start

      total = 0
      do b = low - 1, high - 1, LANES
         counts = merge(1, 0, [(b + lane <= high, lane=1, LANES)])
         shift = counts*(blocks(b + 1:b + LANES, CENTRE) - at)
         do start = 0, Y_SUMS, Y_SUMS
            !GCC$ unroll 1
            do lane = 1, LANES
               !GCC$ unroll 14
               do p = 0, TOP
                  row(p) = counts(lane)*blocks(b + lane, start + p)
               end do
               !GCC$ unroll 14
               do pass = 1, TOP
                  !GCC$ unroll 14
                  do p = TOP, 1, -1
                     if (p >= pass) row(p) = row(p) + shift(lane)*row(p - 1)
                  end do
               end do
               !GCC$ unroll 14
               do p = 0, TOP
                  total(lane, start + p) = total(lane, start + p) + row(p)
               end do
            end do
         end do
      end do
      moved = sum(total, 1)
   end subroutine

end module
