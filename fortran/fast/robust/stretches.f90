!> Runs of neighbouring rows that the robust passes have left out, and how to tell a code from data.
module stretches
   use basics
   use ranking, only: median_of, sample_position
   use records
   use row_order
   implicit none
   private
   public :: stretch_of, drift_at_runs, end_of_chain, is_code

   !> A row has little say with a robustness weight below the first, at about three scales,
   !> and next to none below the second.
   real(dp), parameter :: LITTLE = 0.5_dp, SLIGHT = 0.1_dp
   !> In a sample thinned to this many rows of a neighbourhood, a run is an eighth of those; but it
   !> need not be longer than a stretch, or in the smallest neighbourhoods than the last number.
   integer, parameter :: THINNED = 64, FEWEST_IN_A_RUN = 3

contains

   !> The last of the rows, from this one on, that each stand off by about as much as the one
   !> before. Those of a shifted batch do; two unrelated wild values do not.
   pure integer function end_of_chain(offsets, first) result(last)
      real(dp), intent(in) :: offsets(:)
      integer, intent(in) :: first

      do last = first, size(offsets) - 1
         if (abs(offsets(last + 1) - offsets(last)) > maxval(abs(offsets(last:last + 1)))/2) exit
      end do
   end function

   !> Whether the y of a chain are one repeated value. Data has noise of its own; so a chain that is
   !> too short for a stretch, and repeats any value, mixes codes.
   pure logical function is_code(y)
      real(dp), intent(in) :: y(:)
      integer :: i

      is_code = size(y) > 1 .and. all(y == y(1))
      if (size(y) >= FEWEST_IN_A_STRETCH) return
      do i = 2, size(y)
         is_code = is_code .or. any(y(:i - 1) == y(i))
      end do
   end function

   !> The run of rows without a say that weighs most. Codes do not count as rows of it.
   type(stretch_record) function stretch_of(x, y, w, sequence, fitted, robust, fewest) result(found)
      real(dp), intent(in) :: x(:, :)
      real(dp), contiguous, intent(in) :: y(:), w(:), fitted(:), robust(:)  !< w may be empty
      integer, intent(in) :: sequence(:)  !< see row_order
      integer, intent(in) :: fewest  !< rows in a run
      integer, allocatable :: rows(:)
      integer :: first, last

      found = stretch_record()
      if (count(robust < LITTLE) < fewest) return
      allocate (rows, source=sequence)
      if (size(w) > 0) rows = pack(rows, w(rows) > 0)
      call order_by_place(x, rows)
      first = 1
      do last = 1, size(rows)
         if (robust(rows(last)) >= LITTLE) then
            first = last + 1
         else if (last == size(rows)) then
            call weigh(rows(first:last))
         else if (robust(rows(last + 1)) >= LITTLE) then
            call weigh(rows(first:last))
         end if
      end do
      if (found%rows == 0) return
      found%step = median_of(abs(y(rows(2:)) - y(rows(:size(rows) - 1))))
      found%scattered = max(0.0_dp, count(abs(y(rows) - fitted(rows)) > found%miss) &
                            - found%in_runs/2)

   contains

      subroutine weigh(run)
         integer, intent(in) :: run(:)
         real(dp), allocatable :: residuals(:)
         real(dp) :: total
         integer :: length, start, finish

         length = size(run)
         total = 0
         if (length >= fewest) residuals = y(run) - fitted(run)
         finish = merge(0, length, length >= fewest)
         do while (finish < size(run))
            start = finish + 1
            finish = end_of_chain(residuals, start)
            if (is_code(y(run(start:finish)))) then
               length = length - (finish - start + 1)
            else  ! in roots, so that one wild value among them does not decide
               total = total + sum(sqrt(abs(residuals(start:finish))))
            end if
         end do
         if (length < fewest) return
         found%in_runs = found%in_runs + length
         if (total <= found%rows*sqrt(found%miss)) return
         found = stretch_record(length, (total/length)**2, run(1), run(size(run)), found%in_runs)
         associate (around => y(rows(max(first - 1, 1):min(last + 1, size(rows)))))
            found%jump = maxval(abs(around(2:) - around(:size(around) - 1)))
         end associate
      end subroutine

   end function

   !> How far the fit is from the plain one within runs of rows that have next to no say, and are
   !> long beside a neighbourhood; 0 if there is none. A sharp peak leaves such a run.
   real(dp) function drift_at_runs(x, y, w, sequence, plain, fitted, robust, neighbours) &
      result(miss)
      real(dp), intent(in) :: x(:, :)
      real(dp), contiguous, intent(in) :: y(:), w(:), plain(:), fitted(:), robust(:)
      integer, intent(in) :: sequence(:), neighbours
      integer, allocatable :: rows(:)
      real(dp) :: largest
      integer :: i, m, needed, run

      miss = 0
      m = int(size(fitted)*min(1.0_dp, real(THINNED, dp)/neighbours))
      needed = max(FEWEST_IN_A_RUN, min(FEWEST_IN_A_STRETCH, neighbours/3), &
                   min(neighbours, THINNED)/8)
      allocate (rows, source=[(sequence(sample_position(i, m, size(fitted))), i=1, m)])
      if (size(w) > 0) rows = pack(rows, w(rows) > 0)
      if (count(robust(rows) < SLIGHT) < needed) return
      call order_by_place(x, rows)
      run = 0
      largest = 0
      do i = 1, size(rows)
         associate (row => rows(i))
            if (robust(row) >= SLIGHT) run = 0
            if (robust(row) >= SLIGHT) cycle
            if (run == 0) largest = 0
            if (run > 0 .and. is_code(y(rows(max(i - 1, 1):i)))) cycle
            run = run + 1
            largest = max(largest, abs(plain(row) - fitted(row)))
            if (run >= needed) miss = max(miss, largest)
         end associate
      end do
   end function

end module
