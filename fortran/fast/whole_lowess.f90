!> A whole LOWESS of one series of a batch: the steps of loessf/model/lowess.py.
module whole_lowess
   use basics
   use conditioning, only: merge_near_ties, level_of
   use evidence
   use gathering
   use line_sums, only: make_blocks
   use lowess
   use records
   use reweighting
   use tricube_tables
   implicit none
   private
   public :: smooth_series

   !> What all the jobs of a call have in common.
   type, public :: lowess_recipe
      integer :: fits, rule
      logical :: as_statsmodels, extrapolate, second_opinion
   end type

   !> What one series leaves for the next, which often has the same points.
   type, public :: lowess_workshop
      integer, allocatable :: anchors(:)
      type(tricube_table), allocatable :: table
   end type

contains

   !> As fit_series. A negative delta is that share of the range of x.
   integer function smooth_series(how, neighbours, delta, x, s, z, shop, record, fitted, robust, &
                                  values) result(status)
      type(lowess_recipe), intent(in) :: how
      integer, intent(in) :: neighbours
      real(dp), intent(in) :: delta, x(:), z(:)
      type(series), target, intent(in) :: s
      type(lowess_workshop), intent(inout) :: shop
      real(dp), intent(inout) :: record(RECORD_FIELDS)
      real(dp), contiguous, intent(out) :: fitted(:), robust(:), values(:)
      real(dp), dimension(size(s%y)), target :: points, centred, combined
      real(dp), dimension(size(s%y)) :: sites, at_sites, plain, last, weights, other
      real(dp), allocatable, target :: blocks(:, :)
      real(dp) :: level, low, high, range, state(STATE_FIELDS), filled(size(s%gaps))
      integer :: anchors(size(s%y)), n, m
      type(scatterplot) :: p

      n = size(s%y)
      points = x(s%rows)
      low = points(1)
      high = points(n)
      range = high - low
      status = merge(DONE, LEFT_OVER, is_ordinary(high/2 - low/2, 1e10_dp))
      if (status /= DONE) return
      if (.not. how%as_statsmodels) then
         if (merge_near_ties(points)) range = points(n) - points(1)
      end if
      if (.not. (s%same_rows .and. allocated(shop%anchors))) then
         shop = lowess_workshop()
         call choose_anchors(points, merge(-delta*range, delta, delta < 0), how%as_statsmodels, &
                             anchors, m)
         shop%anchors = anchors(:m)
      end if
      m = size(shop%anchors)
      anchors(:m) = shop%anchors
      sites(:m) = points(anchors(:m))
      level = level_of(s%y, s%w)
      centred = s%y - level

      weights = 1
      combined = 1
      call apply_prior(s%w, 0, n, combined)
      call smooth(plain)
      last = plain
      if (how%fits /= 1) then
         call run_passes(how%fits == UNTIL_SETTLED)
         if (how%second_opinion) then
            other = last
            last = plain
            weights = 1
            call run_passes(.true.)
            record(DIFFERENCE) = largest_change(s%w, last, other)
         end if
         call weigh_rejections(reshape(points, [n, 1]), s%y, s%w, plain, last, weights, &
                               neighbours, state, record(REJECTIONS_AT))
         combined = weights
         call apply_prior(s%w, 0, n, combined)
      end if
      call weigh_fit(s%y, s%w, last, record(LAST_AT))
      record(COMPLETE:COUNTED) = [n, s%weighted]
      call measure_joins(p, anchors(:m), last, level, record(JOINS), record(JOINS + 1))

      if (size(robust) > 0) robust(s%rows) = weights
      if (size(values) > 0) then
         call predict(z, how%extrapolate, values)
         record(OUTSIDE) = count(z < low .or. z > high)
      end if
      record(FILLS:FILLS + 1) = [huge(level), -huge(level)]
      if (size(fitted) == 0) return
      if (n < size(fitted)) fitted = NOT_A_NUMBER
      fitted(s%rows) = last
      if (size(s%gaps) == 0) return
      call predict(x(s%gaps), .true., filled)
      fitted(s%gaps) = filled
      record(FILLS:FILLS + 2) = [minval(filled), maxval(filled), &
                                 max(low - x(s%gaps(1)), &
                                     x(s%gaps(size(filled))) - high) /max(range, tiny(range))]

   contains

      subroutine smooth(result)
         real(dp), intent(out) :: result(n)
         integer :: rows

         call make_blocks(points, centred, combined, neighbours, rows, blocks)
         p = scatterplot(points, centred, combined, s%w, blocks, neighbours, rows, &
                         how%as_statsmodels)
         ! A fit at every point must have the bits of a prediction there.
         if (delta /= 0 .and. worth_a_table(m, neighbours)) then
            if (.not. allocated(shop%table)) then
               allocate (shop%table)
               call tabulate_lines(p, sites(:m), shop%table)
            end if
            call fit_lines_from_table(p, shop%table, at_sites(:m))
         else
            call fit_lines(p, sites(:m), at_sites(:m))
         end if
         call join_anchors(points, anchors(:m), at_sites(:m) + level, result)
      end subroutine

      subroutine run_passes(safe_start)
         logical, intent(in) :: safe_start
         real(dp) :: previous(n), place(n, 1)

         place(:, 1) = points
         state = 0
         do while (another_pass(how%rule, how%fits, safe_start, neighbours, place, s%y, s%w, last, &
                                previous, weights, combined, state))
            call smooth(last)
         end do
      end subroutine

      subroutine predict(at, extrapolate, found)
         real(dp), intent(in) :: at(:)
         logical, intent(in) :: extrapolate
         real(dp), intent(out) :: found(:)
         logical :: wanted(size(at))

         wanted = (at >= low .and. at <= high) .or. (extrapolate .and. at == at)
         call fit_lines(p, pack(at, wanted), found(:count(wanted)))
         found = unpack(found + level, wanted, NOT_A_NUMBER)
      end subroutine

   end function

end module
