!> Order statistics without sorting.
module ranking
   use basics
   use ordering, only: place_by_rank
   implicit none
   private
   public :: value_of_rank, count_up_to, below, largest_below, sample_size, sample_position, &
             bracket, collect, median_of, median_near, find_range, total_of, count_within

   integer, parameter :: FEW = 500

contains

   !> The largest number less than t, so that "<= below(t)" means "< t".
   elemental real(dp) function below(t)
      real(dp), intent(in) :: t

      if (t > 0 .and. t <= huge(t)) then  ! the intrinsic is a call to the C library
         below = transfer(transfer(t, 1_int64) - 1, t)
      else
         below = nearest(t, -1.0_dp)
      end if
   end function

   pure integer function count_up_to(n, values, t)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n), t
      integer(int64) :: total
      integer :: i

      total = 0
      do i = 1, n
         total = total + merge(1_int64, 0_int64, values(i) <= t)
      end do
      count_up_to = int(total)
   end function

   pure integer function count_within(n, values, low, high)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n)
      real(dp), value :: low, high
      integer(int64) :: total
      integer :: i

      total = 0
      do i = 1, n
         total = total + iand(merge(1_int64, 0_int64, values(i) >= low), &
                              merge(1_int64, 0_int64, values(i) <= high))
      end do
      count_within = int(total)
   end function

   pure real(dp) function largest_below(n, values, t) result(largest)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n), t
      integer :: i

      largest = -huge(t)
      !$omp simd reduction(max: largest)
      do i = 1, n
         largest = max(largest, merge(values(i), -huge(t), values(i) < t))
      end do
   end function

   !> The least and the greatest of the values that have weight. w may be empty.
   pure subroutine find_range(values, w, low, high)
      real(dp), contiguous, intent(in) :: values(:), w(:)
      real(dp), intent(out) :: low, high
      real(dp) :: least, most, v
      integer :: i

      least = huge(low)
      most = -huge(low)
      if (size(w) > 0) then
         !$omp simd private(v) reduction(min: least) reduction(max: most)
         do i = 1, size(values)
            v = values(i)
            least = min(least, merge(v, huge(v), w(i) > 0))
            most = max(most, merge(v, -huge(v), w(i) > 0))
         end do
      else
         !$omp simd reduction(min: least) reduction(max: most)
         do i = 1, size(values)
            least = min(least, values(i))
            most = max(most, values(i))
         end do
      end if
      low = least
      high = most
   end subroutine

   pure real(dp) function total_of(values) result(total)
      real(dp), contiguous, intent(in) :: values(:)
      integer :: i

      total = 0
      !$omp simd reduction(+: total)
      do i = 1, size(values)
         total = total + values(i)
      end do
   end function

   real(dp) function median_of(values) result(median)
      real(dp), contiguous, intent(in) :: values(:)
      integer :: n, less, not_more

      n = size(values)
      median = value_of_rank(n, values, n/2 + 1, less, not_more)
      if (2*less == n) median = (largest_below(n, values, median) + median)/2
   end function

   !> median_of, but sooner for a few values whose median is near the guess.
   real(dp) function median_near(values, guess) result(median)
      real(dp), contiguous, intent(in) :: values(:)
      real(dp), intent(in) :: guess  !< it bears only on the time
      real(dp), parameter :: EXPECTED = 11  !< in the bracket, if they are sizes of normal noise
      !> The share of such sizes within a small fraction of their median, over that fraction.
      real(dp), parameter :: DENSITY = 0.86_dp
      real(dp) :: inside(FEW), width
      integer :: n, passed, kept, labels(16)

      n = size(values)
      passed = 0
      kept = 0
      width = guess*(EXPECTED/DENSITY)/n
      if (n <= FEW) call collect(n, values, guess - width, guess + width, passed, inside, kept)
      if (kept <= 16 .and. passed < (n + 1)/2 .and. passed + kept > n/2) then
         labels = 0
         call place_by_rank(kept, inside, labels)
         median = (inside((n + 1)/2 - passed) + inside(n/2 + 1 - passed))/2
      else
         median = median_of(values)
      end if
   end function

   !> The rank-th smallest of the values. A sample brackets it, one vectorised pass collects the
   !> few values inside the bracket, and the search goes on among those.
   recursive real(dp) function value_of_rank(n, values, rank, less, not_more) result(found)
      integer, intent(in) :: n, rank
      real(dp), intent(in) :: values(n)
      !> How many values are below it, and how many are not above it. Both or neither.
      integer, intent(out), optional :: less, not_more
      real(dp), allocatable :: inside(:)
      real(dp) :: low, high
      integer :: i, m, kept, passed, counts(2)

      if (n > FEW) then
         m = sample_size(n)
         call bracket([(values(sample_position(i, m, n)), i=1, m)], real(rank, dp)/n, low, high)
         allocate (inside(n))
         kept = 0
         passed = 0
         call collect(n, values, low, below(high), passed, inside, kept)
         if (rank > passed .and. rank <= passed + kept) then
            found = value_of_rank(kept, inside, rank - passed, less, not_more)
            if (present(less)) less = less + passed
            if (present(less)) not_more = not_more + passed
            return
         end if
         found = merge(low, high, rank <= passed)  ! as ties make likely
         counts = [count_up_to(n, values, below(found)), count_up_to(n, values, found)]
         if (counts(1) >= rank .or. counts(2) < rank) found = quickselect(n, values, rank)
      else
         found = select_among_few(n, values, rank)
      end if
      if (present(less)) less = count_up_to(n, values, below(found))
      if (present(less)) not_more = count_up_to(n, values, found)
   end function

   !> For up to FEW values. Counts place the rank between two of sixteen samples, and the search
   !> goes on among the values in between. No step branches on a value.
   real(dp) function select_among_few(n, values, rank) result(found)
      integer, intent(in) :: n, rank
      real(dp), intent(in) :: values(n)
      real(dp) :: held(FEW), inside(FEW), sample(0:17)
      integer :: labels(16), m, wanted, i, low, step, passed, kept

      m = n
      wanted = rank
      held(:n) = values
      labels = 0
      do while (m > 16)
         do i = 1, 16
            sample(i) = held(1 + ((2*i - 1)*m)/32)
         end do
         call place_by_rank(16, sample(1), labels)
         sample([0, 17]) = [-huge(found), huge(found)]
         low = 0
         do i = 1, 5
            step = max(1, 16/2**i)
            if (i == 5 .and. low < 15) exit
            low = low + iand(step, merge(-1, 0, count_up_to(m, held, sample(low + step)) < wanted))
         end do
         passed = 0
         kept = 0
         call collect(m, held, sample(low), below(sample(low + 1)), passed, inside, kept)
         found = merge(sample(low), sample(low + 1), wanted <= passed)
         wanted = wanted - passed
         if (wanted < 1 .or. wanted > kept) return
         m = kept
         held(:m) = inside(:m)
      end do
      call place_by_rank(m, held, labels)
      found = held(wanted)
   end function

   !> Adds the number of values up to low to `passed`, and appends those from there to high.
   !> There must be room for n more, since some places past the last one kept are written too.
   subroutine collect(n, values, low, high, passed, inside, kept)
      integer, intent(in) :: n
      real(dp), intent(in) :: values(n)
      real(dp), value :: low, high
      integer, intent(inout) :: passed, kept
      real(dp), intent(inout) :: inside(*)
      integer, parameter :: USUALLY_INSIDE = 4
      integer :: first, m, i, found
      integer(int64) :: mask

      do first = 1, n, WORD
         m = min(WORD, n - first + 1)
         if (m == WORD) then  ! a constant length lets the compiler unroll
            passed = passed + count_up_to(WORD, values(first), low)
            mask = within(WORD, values(first), low, high)
            ! The first few without a branch, which would be mispredicted once for every word.
            found = min(popcnt(mask), USUALLY_INSIDE)
            !GCC$ unroll 4
            do i = 1, USUALLY_INSIDE
               inside(kept + i) = values(first + trailz(ibset(mask, WORD - 1)))
               mask = iand(mask, mask - 1)
            end do
            kept = kept + found
         else
            passed = passed + count_up_to(m, values(first), low)
            mask = within(m, values(first), low, high)
         end if
         do while (mask /= 0)
            kept = kept + 1
            inside(kept) = values(first + pop_bit(mask))
         end do
      end do
   end subroutine

   pure integer function sample_size(n)
      integer, intent(in) :: n

      sample_size = int(2*sqrt(real(n))) + n/256
   end function

   !> Where to take the i-th of m samples among n: at a golden-ratio offset within the i-th
   !> stretch, so that periodic data is sampled fairly.
   pure integer function sample_position(i, m, n)
      integer, intent(in) :: i, m, n
      real(dp) :: offset

      offset = iand(i*40503_int64, 65535_int64)/65536.0_dp
      sample_position = 1 + int((i - 1 + offset)*(real(n, dp)/m))
   end function

   !> Two values that very likely enclose this quantile of what the sample was drawn from.
   recursive subroutine bracket(sample, share, low, high)
      real(dp), contiguous, intent(in) :: sample(:)
      real(dp), intent(in) :: share
      real(dp), intent(out) :: low, high
      real(dp) :: margin
      integer :: m

      m = size(sample)
      margin = 2.5_dp*sqrt(m*share*(1 - share)) + 1
      low = -huge(low)
      high = huge(high)
      if (m*share - margin >= 1) low = value_of_rank(m, sample, int(m*share - margin))
      if (m*share + margin < m) high = value_of_rank(m, sample, int(m*share + margin) + 1)
   end subroutine

   real(dp) function quickselect(n, values, rank)
      integer, intent(in) :: n, rank
      real(dp), intent(in) :: values(n)
      real(dp), allocatable :: key(:)
      integer, allocatable :: labels(:)
      external :: ehg106

      allocate (key, source=values)
      allocate (labels(n), source=0)
      call ehg106(1, n, rank, key, labels)
      quickselect = key(rank)
   end function

end module
