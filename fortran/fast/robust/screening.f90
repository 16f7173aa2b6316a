!> Finding, before any fit, the values of y that cannot belong to a smooth surface.
module screening
   use basics
   use ranking
   use row_order
   use stretches
   implicit none
   private
   public :: screen

   !> A value is compared with this many around it, so that three wild ones in a row are found.
   integer, parameter :: REACH = 3, WINDOW = 2*REACH + 1
   !> How far a value must stand out. A peak that is one row wide at half its height reaches 7.
   real(dp), parameter :: GROSS = 10
   !> Two wild values side by side can be alike by chance.
   integer, parameter :: FEWEST_ALIKE = 3

contains

   !> keep is 0 for a value that stands far from its neighbours, or beyond a wide gap from the bulk
   !> of y, and otherwise 1. The flanks of a true peak leave neither. A run with noise of its own
   !> is data, and is kept.
   subroutine screen(x, y, w, sequence, keep)
      real(dp), intent(in) :: x(:, :)
      real(dp), contiguous, intent(in) :: y(:), w(:)  !< w may be empty
      integer, intent(in) :: sequence(:)  !< see row_order
      real(dp), intent(out) :: keep(:)
      real(dp), allocatable :: values(:), steps(:), offsets(:)
      integer, allocatable :: rows(:)
      logical, allocatable :: apart(:)
      real(dp) :: noise, near(WINDOW)
      integer :: i, n, first

      keep = 1
      allocate (rows, source=sequence)
      if (size(w) > 0) rows = pack(rows, w(rows) > 0)
      call order_by_place(x, rows)
      offsets = y(rows) - median_of(y(rows))
      keep(rows) = merge(1, 0, abs(offsets) <= edge_of_bulk(abs(offsets)))
      apart = keep(rows) == 0
      call keep_runs(y, rows, offsets, keep)
      apart = pack(apart, keep(rows) > 0)  ! a run that was taken back may be noisier than the rest
      rows = pack(rows, keep(rows) > 0)
      n = size(rows)
      if (n < WINDOW) return

      values = y(rows)
      offsets = spread(0.0_dp, 1, n)
      steps = abs(values(2:) - values(:n - 1))
      noise = median_of(steps)
      do i = 1, n
         first = max(1, min(i - REACH, n - WINDOW + 1))
         if (apart(i) .or. maxval(steps(first:first + WINDOW - 2)) <= GROSS*noise/2) cycle
         near = values(first:first + WINDOW - 1) - median_of(values(first:first + WINDOW - 1))
         offsets(i) = near(i - first + 1)
         if (abs(offsets(i)) > GROSS*max(noise, median_of(abs(near)))) keep(rows(i)) = 0
      end do
      call keep_runs(y, rows, offsets, keep)
   end subroutine

   !> Takes back the rows that stand off together, unless they hold one code.
   pure subroutine keep_runs(y, rows, offsets, keep)
      real(dp), intent(in) :: y(:), offsets(:)  !< the offsets are in the order of the rows
      integer, intent(in) :: rows(:)
      real(dp), intent(inout) :: keep(:)
      integer :: first, last

      last = 0
      do while (last < size(rows))
         first = last + 1
         last = end_of_chain(offsets, first)
         if (last - first + 1 < FEWEST_ALIKE) cycle
         if (.not. is_code(y(rows(first:last)))) keep(rows(first:last)) = 1
      end do
   end subroutine

   !> The largest of these distances from the median that can be reached without a wide gap.
   real(dp) function edge_of_bulk(distances) result(edge)
      real(dp), contiguous, intent(in) :: distances(:)
      real(dp) :: reached

      edge = 2*median_of(distances)
      if (edge == 0) edge = minval(distances, mask=distances > 0)
      do while (edge < 1e300_dp)
         reached = maxval(distances, mask=distances <= GROSS*edge)
         if (reached <= edge) exit
         edge = reached
      end do
   end function

end module
