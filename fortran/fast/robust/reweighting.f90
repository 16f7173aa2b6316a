!> The robust passes: their weights, and when they stop.
module reweighting
   use basics
   use ranking
   use records
   use screening
   use stretches
   implicit none
   private
   public :: another_pass, pseudovalues, largest_change

   !> Passes that go on until the fit has settled are watched after the usual number, and limited.
   integer, parameter :: USUAL_FITS = 4, MOST_FITS = 50
   real(dp), parameter :: SETTLED = 1e-3_dp  !< of the scale
   !> With so few neighbours for each term, a fit can bend through half of the rows. The scale then
   !> shrinks with each pass, so passes that shrink it below this share of the usual fit's stop.
   integer, parameter :: CRAMPED_NEIGHBOURS = 8
   real(dp), parameter :: SHRINKING = 0.9_dp
   !> R's LOWESS stops once the cutoff is this share of the mean residual.
   real(dp), parameter :: R_STOPS = 1e-7_dp
   !> A scale of so many roundings leaves the rows that are fitted exactly their whole weight.
   real(dp), parameter :: CLEAR_OF_ROUNDING = 1000
   !> The median of the sizes of normal noise, over their mean.
   real(dp), parameter :: MEDIAN_OVER_MEAN = 0.845_dp

   external :: bisquare, lowesp

contains

   !> Call it after each fit. If it is true, fit again with the combined weights. Passes that
   !> go on until settled replace the first fit by one without the wild values.
   logical function another_pass(rule, fits, neighbours, terms, x, y, w, sequence, &
                                 fitted, previous, robust, combined, state)
      integer, intent(in) :: rule, fits  !< in all: 2 or more, or UNTIL_SETTLED
      integer, intent(in) :: neighbours, terms, sequence(:)  !< see row_order
      real(dp), intent(in) :: x(:, :)
      real(dp), contiguous, intent(in) :: y(:), w(:), fitted(:)  !< w may be empty
      real(dp), contiguous, intent(inout) :: previous(:)  !< work, kept between calls
      real(dp), contiguous, intent(inout) :: robust(:)  !< all 1 at first; the last fit's at the end
      real(dp), contiguous, intent(out) :: combined(:)  !< w times robust
      type(passes_record), intent(inout) :: state
      real(dp) :: last_median
      integer :: made
      logical :: guarded

      another_pass = .false.
      made = 1 + nint(state%passes)
      if (fits == UNTIL_SETTLED .and. state%refits == 0) then
         call screen(x, y, w, sequence, robust)
         another_pass = any(robust == 0)
      end if
      if (.not. another_pass) then
         if (made > 1 .and. (made == fits .or. fits == UNTIL_SETTLED)) then
            state%moved = largest_change(w, fitted, previous)
            if (made == merge(MOST_FITS, fits, fits == UNTIL_SETTLED)) return
            if (state%moved <= SETTLED*state%scale + rounding(RULE_OURS, w, fitted)) return
         end if
         last_median = merge(state%scale, huge(1.0_dp), made > 1)
         guarded = fits == UNTIL_SETTLED .and. made >= USUAL_FITS
         if (guarded) previous = robust
         another_pass = new_weights(rule, y, w, fitted, last_median, state%scale, robust, combined)
         if (made == 1) state%first_scale = state%scale
         state%least_scale = merge(state%scale, min(state%scale, state%least_scale), made == 1)
         state%moved = 0
         if (made == USUAL_FITS - 1) state%usual_scale = state%scale
         if (guarded .and. another_pass) then
            another_pass = .not. eats_a_stretch()
            if (neighbours <= CRAMPED_NEIGHBOURS*terms) then
               another_pass = another_pass .and. state%scale >= SHRINKING*state%usual_scale
            end if
            if (.not. another_pass) robust = previous
            if (.not. another_pass) state%scale = last_median
         end if
         if (.not. another_pass) return
         if (made + 1 == fits .or. fits == UNTIL_SETTLED) previous = fitted
         state%passes = made
      end if
      state%refits = state%refits + 1
      combined = robust
      call apply_prior(w, 0, size(y), combined)

   contains

      !> Where the curve is too sharp for the span, more passes would eat it away row by row.
      logical function eats_a_stretch() result(eats)
         type(stretch_record) :: run

         run = stretch_of(x, y, w, sequence, fitted, robust, FEWEST_IN_A_STRETCH)
         eats = run%rows > 0
         if (eats) return
         if (drift_at_runs(x, y, w, sequence, y, fitted, robust, neighbours) == 0) return
         eats = drift_at_runs(x, y, w, sequence, y, fitted, previous, neighbours) == 0
      end function

   end function

   !> Bisquare weights. False, with `robust` as it was, if there is nothing to gain from them.
   logical function new_weights(rule, y, w, fitted, last_median, median, robust, sizes)
      integer, intent(in) :: rule
      real(dp), contiguous, intent(in) :: y(:), w(:), fitted(:)
      real(dp), intent(in) :: last_median
      real(dp), intent(out) :: median
      real(dp), contiguous, intent(inout) :: robust(:)
      real(dp), contiguous, intent(out) :: sizes(:)
      real(dp), allocatable :: trial(:)
      real(dp) :: cutoff, least, mean, total, beyond_rounding
      logical :: gaps

      new_weights = .false.
      call find_sizes(y, fitted, sizes, total, beyond_rounding)
      gaps = rule /= RULE_NETLIB .and. any(w == 0)
      if (gaps) then
         where (w == 0) sizes = 0
         total = total_of(sizes)
         median = median_of(pack(sizes, w > 0))
      else if (last_median < huge(median)) then
         median = median_near(sizes, last_median)
      else
         median = median_near(sizes, MEDIAN_OVER_MEAN*total/size(y))
      end if
      cutoff = 6*median

      if (rule == RULE_LOWESS) then
         mean = total/(size(y) - count(w == 0))
         if (cutoff < R_STOPS*mean) return
         if (mean < beyond_rounding) then
            if (mean < rounding(rule, w, y)) return
         end if
      else if (rule == RULE_STATSMODELS) then
         least = rounding(rule, w, y)
         robust = merge(1, 0, sizes <= least)
         if (median > least) robust = max(0.0_dp, 1 - (sizes/cutoff)**2)**2
         new_weights = .true.
         return
      else if (rule == RULE_NETLIB .and. size(w) > 0) then
         allocate (trial(size(y)))
         call bisquare(size(y), sizes, cutoff, trial)
         if (all(trial*w == 0)) return
      else if (median < beyond_rounding) then
         least = rounding(rule, w, fitted)
         if (median < least) then
            ! Most points are fitted exactly, so only the others can give a scale. It must not grow
            ! again once the outliers are all that is left of them.
            if (all(sizes <= least)) return
            median = min(last_median, median_of(pack(sizes, sizes > least)))
            cutoff = 6*max(median, CLEAR_OF_ROUNDING*least)
         end if
      end if
      call bisquare(size(y), sizes, cutoff, robust)
      new_weights = .true.
   end function

   !> Those of the residuals, their sum, and a size above any `rounding` of y or of the fit, which
   !> mostly spares the pass that finds it.
   pure subroutine find_sizes(y, fitted, sizes, total, beyond_rounding)
      real(dp), contiguous, intent(in) :: y(:), fitted(:)
      real(dp), contiguous, intent(out) :: sizes(:)
      real(dp), intent(out) :: total, beyond_rounding
      real(dp) :: largest
      integer :: i

      total = 0
      largest = 1e-290_dp
      !$omp simd reduction(+: total) reduction(max: largest)
      do i = 1, size(y)
         sizes(i) = abs(y(i) - fitted(i))
         total = total + sizes(i)
         largest = max(largest, abs(y(i)) + sizes(i))
      end do
      beyond_rounding = 1e-12_dp*largest
   end subroutine

   !> The response whose plain fit leaves the residuals that estimate s. False if most points are
   !> fitted exactly, as it would divide by their median; the result is then those residuals.
   logical function pseudovalues(rule, y, w, fitted, robust, scale, pseudo)
      integer, intent(in) :: rule
      real(dp), intent(in) :: scale  !< of the last pass, as a guess at that median
      real(dp), contiguous, intent(in) :: y(:), w(:), fitted(:), robust(:)
      real(dp), contiguous, intent(out) :: pseudo(:)
      real(dp) :: prior(size(y)), least, cutoff, total
      integer, allocatable :: work(:)
      integer :: counted, exact, i

      prior = 1
      call apply_prior(w, 0, size(y), prior)
      least = rounding(rule, w, fitted)
      counted = size(y)
      if (rule /= RULE_NETLIB) counted = counted - count(w == 0)
      pseudo = abs(y - fitted)
      if (size(w) > 0) pseudo = merge(pseudo, 0.0_dp, w > 0)
      exact = count_up_to(size(y), pseudo, least) - (size(y) - counted)
      pseudovalues = exact <= counted/2
      if (.not. pseudovalues) then
         pseudo = robust*y - robust*fitted
      else if (rule == RULE_NETLIB) then
         allocate (work(size(y)))
         call lowesp(size(y), y, fitted, prior, robust, work, pseudo)
      else  ! lowesp's formula, over the rows with weight
         if (size(w) > 0) pseudo = pseudo*sqrt(w)
         if (counted < size(y)) then
            cutoff = 6*median_of(pack(pseudo, w > 0))
         else
            cutoff = 6*median_near(pseudo, scale)
         end if
         total = 0
         !$omp simd reduction(+: total)
         do i = 1, size(y)
            total = total + (1 - 5*min(pseudo(i)*(1/cutoff), 1e100_dp)**2) &
                    *sqrt(robust(i)*merge(1.0_dp, 0.0_dp, prior(i) > 0))
         end do
         pseudo = fitted + (counted/total)*robust*(y - fitted)
      end if
   end function

   !> A bound on the fast kernels' rounding: in proportion to the spread, and a few ulps.
   pure real(dp) function rounding(rule, w, values)
      integer, intent(in) :: rule
      real(dp), contiguous, intent(in) :: w(:), values(:)
      real(dp) :: low, high

      rounding = 0
      if (rule == RULE_NETLIB) return
      call find_range(values, w, low, high)
      rounding = 1e-13_dp*(high - low) + 8*epsilon(low)*max(-low, high, tiny(low))
   end function

   pure real(dp) function largest_change(w, after, before) result(largest)
      real(dp), contiguous, intent(in) :: w(:), after(:), before(:)
      integer :: i

      largest = 0
      if (size(w) > 0) largest = maxval(abs(after - before), mask=w > 0)
      if (size(w) > 0) return
      !$omp simd reduction(max: largest)
      do i = 1, size(after)
         largest = max(largest, abs(after(i) - before(i)))
      end do
   end function

end module
