!> Measurements of a fit, by which loessf/doubts/rules.py judges it. Rows of weight 0 do not count.
module evidence
   use basics
   use conditioning, only: typical_value
   use ranking
   use records
   use stretches
   implicit none
   private
   public :: spread_of, summary_of, rejections_of, reading_of

contains

   !> The ranges of y and of the fit, and the sums of squares about the fit and about y's mean.
   pure type(spread_record) function spread_of(y, w, fitted) result(found)
      real(dp), contiguous, intent(in) :: y(:), w(:), fitted(:)  !< w may be empty
      real(dp) :: weights(STRIP), level, low, high, least, most, rss, total, first, second, v
      integer :: base, rows, i

      level = y(1)
      if (size(w) > 0) level = typical_value(y, w)
      low = level; high = level; least = fitted(1); most = fitted(1)
      rss = 0; total = 0; first = 0; second = 0
      weights(:min(STRIP, size(y))) = 1
      do base = 0, size(y) - 1, STRIP
         rows = min(STRIP, size(y) - base)
         if (size(w) > 0) weights(:rows) = w(base + 1:base + rows)
         !$omp simd private(v) reduction(min: low, least) reduction(max: high, most) &
         !$omp reduction(+: rss, total, first, second)
         do i = 1, rows
            v = y(base + i)
            v = merge(v, level, weights(i) > 0)
            low = min(low, v)
            high = max(high, v)
            least = min(least, fitted(base + i))
            most = max(most, fitted(base + i))
            rss = rss + (weights(i)*(v - fitted(base + i)))*(v - fitted(base + i))
            total = total + weights(i)
            first = first + weights(i)*(v - level)
            second = second + (weights(i)*(v - level))*(v - level)
         end do
      end do
      found = spread_record(low, high, least, most, least, most, rss, &
                            max(0.0_dp, second - first*(first/total)))
      if (size(w) > 0) call find_range(fitted, w, found%least, found%most)
   end function

   pure type(leverages_record) function summary_of(leverages) result(found)
      real(dp), contiguous, intent(in) :: leverages(:)
      real(dp) :: total, least, most
      integer :: i

      total = 0; least = huge(least); most = -huge(most)
      !$omp simd reduction(+: total) reduction(min: least) reduction(max: most)
      do i = 1, size(leverages)
         total = total + leverages(i)
         least = min(least, leverages(i))
         most = max(most, leverages(i))
      end do
      found = leverages_record(total, least, most)
   end function

   !> Of a fit's values at some points, which are NaN where there is none.
   pure type(reading_record) function reading_of(values, beyond) result(found)
      real(dp), intent(in) :: values(:)
      !> How far each point is outside the data, as a share of its range; not positive if inside.
      real(dp), intent(in) :: beyond(:)
      integer :: i

      found = reading_record(size(values), 0, 0, 0, huge(values), -huge(values), huge(values), &
                             -huge(values))
      do i = 1, size(values)
         if (beyond(i) > 0) then
            found%outside = found%outside + 1
            found%farthest = max(found%farthest, beyond(i))
            if (values(i) < found%least_outside) found%least_outside = values(i)
            if (values(i) > found%most_outside) found%most_outside = values(i)
         else
            if (values(i) < found%least) found%least = values(i)
            if (values(i) > found%most) found%most = values(i)
         end if
      end do
   end function

   !> What the robust passes rejected, and how discrete y is.
   type(rejections_record) function rejections_of(x, y, w, sequence, plain, fitted, robust, &
                                                  neighbours, state) result(found)
      real(dp), intent(in) :: x(:, :)
      real(dp), contiguous, intent(in) :: y(:), w(:), plain(:), fitted(:), robust(:)
      integer, intent(in) :: sequence(:), neighbours  !< see row_order
      type(passes_record), intent(in) :: state
      real(dp) :: counts(STRIP), low, high, common, rejected, worst, tied, extreme, kept, total, &
                  off, bulk
      integer :: base, rows, i

      call find_range(y, w, low, high)
      call sample_values(y, w, sequence, low, high, common, bulk)
      rejected = 0; worst = 0; tied = 0; extreme = 0; kept = 0; total = 0
      counts(:min(STRIP, size(y))) = 1
      do base = 0, size(y) - 1, STRIP
         rows = min(STRIP, size(y) - base)
         if (size(w) > 0) counts(:rows) = merge(1, 0, w(base + 1:base + rows) > 0)
         !$omp simd private(off) reduction(max: worst) &
         !$omp reduction(+: rejected, tied, extreme, kept, total)
         do i = 1, rows
            off = counts(i)*merge(0.0_dp, 1.0_dp, y(base + i) == common)
            total = total + counts(i)
            tied = tied + (counts(i) - off)
            kept = kept + off*robust(base + i)
            rejected = rejected + counts(i)*merge(1.0_dp, 0.0_dp, robust(base + i) == 0)
            extreme = extreme + counts(i)*(merge(1.0_dp, 0.0_dp, y(base + i) == low) &
                                           + merge(1.0_dp, 0.0_dp, y(base + i) == high))
            worst = max(worst, counts(i)*abs(y(base + i) - fitted(base + i)))
         end do
      end do
      found = rejections_record(state%first_scale, state%scale, state%least_scale, &
                                state%moved, rejected, worst, 0, &
                                tied/total, extreme/total, 1, bulk, &
                                stretch_of(x, y, w, sequence, fitted, robust, FEWEST_IN_A_STRETCH))
      if (rejected >= 2) then
         found%drift = drift_at_runs(x, y, w, sequence, plain, fitted, robust, neighbours)
      end if
      if (tied < total) found%kept = kept/(total - tied)
   end function

   !> The value that most rows have, if there is one: it is an extreme, or the median of any sample.
   !> And the range of y without its wild values: the least range of a quarter of the sample.
   subroutine sample_values(y, w, sequence, low, high, commonest, bulk)
      real(dp), contiguous, intent(in) :: y(:), w(:)
      integer, intent(in) :: sequence(:)
      real(dp), intent(in) :: low, high
      real(dp), intent(out) :: commonest, bulk
      real(dp) :: sample(63)
      integer :: i, m, row, kept

      m = min(size(sample), size(y))
      kept = 0
      do i = 1, m
         row = sequence(sample_position(i, m, size(y)))
         if (size(w) > 0) then
            if (w(row) == 0) cycle
         end if
         kept = kept + 1
         sample(kept) = y(row)
      end do
      bulk = high - low
      if (kept >= 8) bulk = minval([(maxval(sample(i:kept:4)) - minval(sample(i:kept:4)), i=1, 4)])
      commonest = low
      if (.not. (any(sample(2:kept) == sample(:kept - 1)) .or. &
                 any(sample(3:kept) == sample(:kept - 2)))) return
      commonest = median_of(sample(:kept))
      if (2*count(y == low) > size(y)) commonest = low
      if (2*count(y == high) > size(y)) commonest = high
   end subroutine

end module
