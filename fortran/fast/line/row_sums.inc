! The body of add_run and add_run_for_a_line (line_sums.f90), which set DEGREE. The last vector
! overlaps the one before it, with no weight on the rows that they share.
integer, intent(in) :: rows
real(dp), intent(in) :: x(rows), y(rows), w(rows)
type(window), value :: win
real(dp), value :: shift
type(sums), intent(inout) :: total
real(dp), parameter :: FRESH(2*LANES) = [0, 0, 0, 0, 1, 1, 1, 1]
real(dp), dimension(LANES) :: s0, s1, s2, s3, s4, t0, t1, t2, last_x, last_y, last_w
real(dp) :: scale, u, distance, w0, w1, w2
integer :: base, lane, left

scale = 1/win%radius
left = mod(rows, LANES)
if (rows >= LANES) then
   last_x = x(rows - LANES + 1:)
   last_y = y(rows - LANES + 1:)
   last_w = w(rows - LANES + 1:)*FRESH(left + 1:left + LANES)
else
   last_x = win%at
   last_y = 0
   last_w = 0
   last_x(:rows) = x
   last_y(:rows) = y
   last_w(:rows) = w
end if
!$omp simd private(u, distance, w0, w1, w2)
do lane = 1, LANES
   u = last_x(lane) - win%at
   distance = abs(u)
   u = u - shift
   w0 = last_w(lane)*tricube(merge(distance*scale, 0.0_dp, distance > win%flat), &
                             distance < win%reach)
   s0(lane) = w0
   s1(lane) = w0*u
   s2(lane) = s1(lane)*u
   s3(lane) = s2(lane)*u
   s4(lane) = s3(lane)*u
   t0(lane) = w0*last_y(lane)
   t1(lane) = s1(lane)*last_y(lane)
   t2(lane) = s2(lane)*last_y(lane)
end do
!GCC$ unroll 1
do base = 0, rows - left - 1, LANES
   !$omp simd private(u, distance, w0, w1, w2)
   do lane = 1, LANES
      u = x(base + lane) - win%at
      distance = abs(u)
      u = u - shift
      w0 = w(base + lane) &
           *tricube(merge(distance*scale, 0.0_dp, distance > win%flat), distance < win%reach)
      w1 = w0*u
      w2 = w1*u
      s0(lane) = s0(lane) + w0
      s1(lane) = s1(lane) + w1
      s2(lane) = s2(lane) + w2
      t0(lane) = t0(lane) + w0*y(base + lane)
      t1(lane) = t1(lane) + w1*y(base + lane)
      if (DEGREE == 2) then
         s3(lane) = s3(lane) + w2*u
         s4(lane) = s4(lane) + w2*(u*u)
         t2(lane) = t2(lane) + w2*y(base + lane)
      end if
   end do
end do
total%u(0:2) = total%u(0:2) + [sum(s0), sum(s1), sum(s2)]
total%yu(0:1) = total%yu(0:1) + [sum(t0), sum(t1)]
if (DEGREE == 2) then
   total%u(3:4) = total%u(3:4) + [sum(s3), sum(s4)]
   total%yu(2) = total%yu(2) + sum(t2)
end if
