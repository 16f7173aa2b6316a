!> Tricube-weighted power sums along one predictor.
!>
!> On either side of the site the tricube is a polynomial of degree 9. So if x is sorted, a whole
!> block of rows enters through its power sums, and a fit costs about sqrt(neighbours), not
!> neighbours.
module line_sums
   use basics
   implicit none
   private
   public :: summarise_blocks, add_rows, add_sorted_rows, rows_up_to, nearest_window

   !> A block's columns: sums of w*u**p, then of w*y*u**p, with u measured from its centre.
   integer, parameter :: TOP = 13, Y_SUMS = TOP + 1, CENTRE = 2*Y_SUMS
   integer, parameter, public :: BLOCK_COLUMNS = CENTRE + 1

   !> Rows summed before their total is passed on; partial sums keep the rounding small.
   integer, parameter :: RUN = 1024
   real(dp), parameter :: ONES(RUN) = 1

   !> The weight is 1 up to distance flat, tricube(distance/radius) up to reach, and then 0.
   type, public :: window
      real(dp) :: at, radius, flat, reach
   end type

   !> With u = x - at: the weighted sums of u**p and of y*u**p.
   type, public :: sums
      real(dp) :: u(0:4) = 0, yu(0:2) = 0
   end type

contains

   !> How many of the sorted x are at most t.
   pure integer function rows_up_to(x, t) result(low)
      real(dp), contiguous, intent(in) :: x(:)
      real(dp), intent(in) :: t
      integer :: high, middle

      low = 0
      high = size(x)
      do while (low < high)
         middle = low + (high - low + 1)/2
         if (x(middle) <= t) then
            low = middle
         else
            high = middle - 1
         end if
      end do
   end function

   !> The first of the `count` consecutive sorted x that are nearest to t.
   pure integer function nearest_window(x, count, t) result(low)
      real(dp), contiguous, intent(in) :: x(:)
      integer, intent(in) :: count
      real(dp), intent(in) :: t
      integer :: high, middle

      low = 1
      high = size(x) - count + 1
      do while (low < high)
         middle = low + (high - low)/2
         if (t - x(middle) > x(middle + count) - t) then
            low = middle + 1
         else
            high = middle
         end if
      end do
   end function

   !> Fills blocks(b, :) for each whole block of `rows` rows; the spare blocks stay as they are.
   pure subroutine summarise_blocks(x, y, w, rows, blocks)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:)
      integer, intent(in) :: rows  !< a multiple of 16
      real(dp), intent(inout) :: blocks(:, 0:)
      real(dp) :: total(LANES, 0:CENTRE - 1), power(LANES, 4), u(LANES, 4), response(LANES, 4)
      integer :: b, i, j, p

      do b = 1, size(x)/rows
         blocks(b, CENTRE) = x((b - 1)*rows + 1)/2 + x(b*rows)/2
         total = 0
         do i = (b - 1)*rows, b*rows - 1, 4*LANES
            do j = 1, 4
               u(:, j) = x(i + (j - 1)*LANES + 1:i + j*LANES) - blocks(b, CENTRE)
               power(:, j) = w(i + (j - 1)*LANES + 1:i + j*LANES)
               response(:, j) = y(i + (j - 1)*LANES + 1:i + j*LANES)
            end do
            do p = 0, TOP
               !$omp simd
               do j = 1, LANES
                  total(j, p) = total(j, p) + sum(power(j, :))
                  total(j, Y_SUMS + p) = total(j, Y_SUMS + p) + sum(power(j, :)*response(j, :))
                  power(j, :) = power(j, :)*u(j, :)
               end do
            end do
         end do
         blocks(b, :CENTRE - 1) = sum(total, 1)
      end do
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
         if (size(w) > 0) then
            call add_run(high - low + 1, x(low:high), y(low:high), w(low:high), win, shift, total)
         else
            call add_run(high - low + 1, x(low:high), y(low:high), ONES, win, shift, total)
         end if
      end do
   end subroutine

   pure subroutine add_run(rows, x, y, w, win, shift, total)
      integer, intent(in) :: rows
      real(dp), intent(in) :: x(rows), y(rows), w(rows)
      type(window), value :: win
      real(dp), value :: shift
      type(sums), intent(inout) :: total
      real(dp) :: s0, s1, s2, s3, s4, t0, t1, t2, scale, distance, u, w0, w1, w2
      integer :: i

      scale = 1/win%radius
      s0 = 0; s1 = 0; s2 = 0; s3 = 0; s4 = 0; t0 = 0; t1 = 0; t2 = 0
      !$omp simd reduction(+: s0, s1, s2, s3, s4, t0, t1, t2) private(distance, u, w0, w1, w2)
      do i = 1, rows
         u = x(i) - win%at
         distance = abs(u)
         u = u - shift
         w0 = w(i)*tricube(merge(distance*scale, 0.0_dp, distance > win%flat), distance < win%reach)
         w1 = w0*u
         w2 = w1*u
         s0 = s0 + w0
         s1 = s1 + w1
         s2 = s2 + w2
         s3 = s3 + w2*u
         s4 = s4 + w2*(u*u)
         t0 = t0 + w0*y(i)
         t1 = t1 + w1*y(i)
         t2 = t2 + w2*y(i)
      end do
      total%u = total%u + [s0, s1, s2, s3, s4]
      total%yu = total%yu + [t0, t1, t2]
   end subroutine

   !> The sums over rows first..last of sorted x, by blocks wherever that is accurate.
   pure subroutine add_sorted_rows(x, y, w, first, last, win, rows, blocks, total)
      real(dp), contiguous, intent(in) :: x(:), y(:), w(:), blocks(:, 0:)
      integer, intent(in) :: first, last, rows
      type(window), intent(in) :: win
      type(sums), intent(out) :: total
      real(dp) :: unweighted(0:4)
      integer :: side, next, low(2), high(2)

      ! The thirteenth powers must neither overflow nor vanish.
      if (last - first > 4*rows .and. win%radius > 1e-15_dp .and. win%radius < 1e15_dp) then
         ! Blocks low..high lie wholly on the curved part of one side; the limits are drawn a
         ! little inward, to allow for their own rounding.
         associate (outer => 0.9999_dp*win%reach, inner => 1.0001_dp*win%flat)
            low = [rows_up_to(x, win%at - outer), rows_up_to(x, win%at + inner)]
            high = [rows_up_to(x, win%at - inner), rows_up_to(x, win%at + outer)]
         end associate
         low = (max(low, first - 1) + rows - 1)/rows + 1
         high = min(high, last)/rows
         unweighted = 0
         next = first
         do side = 1, 2
            if (low(side) > high(side)) cycle
            call add_rows(x, y, w, next, (low(side) - 1)*rows, win, 0.0_dp, total)
            call add_blocks(blocks, low(side), high(side), win%at, (2*side - 3)/win%radius, &
                            total, unweighted)
            next = high(side)*rows + 1
         end do
         call add_rows(x, y, w, next, last, win, 0.0_dp, total)
         ! The expanded tricube cancels where it is small, so most weight must not sit there.
         if (all(unweighted(::2) <= 30*total%u(::2))) return
         total = sums()
      end if
      call add_rows(x, y, w, first, last, win, 0.0_dp, total)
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
