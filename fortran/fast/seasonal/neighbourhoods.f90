!> Where one of STL's smoothers makes its fits, and from which values.
!> An array of n slots holds `stride` series side by side: slot j + (z - 1) stride is position z of
!> series j. A fit is regular if its window is centred and complete. Those can be one convolution;
!> each other fit is listed with its neighbours.
module neighbourhoods
   use basics
   use convolution, only: TOGETHER
   use records, only: window_record
   implicit none
   private
   public :: lay_out, length_of

   !> A convolution fits at every position. Beyond this jump it is cheaper to list the few wanted.
   integer, parameter :: LONGEST_CONVOLVED_JUMP = 4

   type, public :: listed_fit
      integer :: slot, position, length  !< the last is that of its series
      integer :: first, count  !< its neighbours, among those of the layout
      real(dp) :: radius
   end type

   type, public :: layout
      type(window_record) :: window
      integer :: n = 0, stride = 1
      logical :: complete = .false.  !< it was made for an array without gaps
      integer :: from = 1, to = 0  !< the slots that are convolved
      integer :: fits = 0, neighbours = 0
      type(listed_fit), allocatable :: fit(:)
      integer, allocatable :: slot(:)  !< of each neighbour
      real(dp), allocatable :: position(:)
      integer :: gap = 0, gap_from = 0  !< the most positions in a row without a value, and the slot
   end type

contains

   pure integer function length_of(plan, series)
      type(layout), intent(in) :: plan
      integer, intent(in) :: series

      length_of = (plan%n - series)/plan%stride + 1
   end function

   !> Every series must have a value. With `beyond`, each is also fitted one step outside each end.
   subroutine lay_out(plan, window, n, stride, beyond, known)
      type(layout), intent(inout) :: plan
      type(window_record), intent(in) :: window
      integer, intent(in) :: n, stride
      logical, intent(in) :: beyond
      real(dp), intent(in), optional :: known(n)  !< 0 in gaps; absent if there are none
      integer, allocatable :: at(:)
      integer :: j, z, m, half

      if (.not. allocated(plan%fit)) then
         allocate (plan%fit(n/window%jump + 5*stride), plan%slot(n), plan%position(n + LANES))
      end if
      plan%window = window; plan%n = n; plan%stride = stride; plan%complete = .not. present(known)
      plan%fits = 0; plan%neighbours = 0; plan%gap = 0; plan%from = 1; plan%to = 0
      half = window%width/2
      if (window%jump <= LONGEST_CONVOLVED_JUMP .and. n - 2_int64*half*stride >= TOGETHER) then
         plan%from = half*stride + 1
         plan%to = n - half*stride
      end if
      allocate (at(length_of(plan, 1)))
      do j = 1, stride
         m = 0
         if (present(known)) then
            do z = 1, length_of(plan, j)
               at(m + 1) = z
               m = m + int(known(j + (z - 1)*stride))
            end do
            call measure_gaps(plan, j, at(:m), beyond)
         else
            m = length_of(plan, j)
            do z = 1, merge(m, 0, j == 1)
               at(z) = z
            end do
         end if
         call list_series(plan, j, m, at, beyond)
      end do
      plan%position(plan%neighbours + 1:plan%neighbours + LANES) = 0
   end subroutine

   pure subroutine measure_gaps(plan, series, at, with_ends)
      type(layout), intent(inout) :: plan
      integer, intent(in) :: series, at(:)
      logical, intent(in) :: with_ends
      integer :: i, before, after

      before = merge(0, at(1), with_ends)
      do i = 1, size(at) + merge(1, 0, with_ends)
         after = length_of(plan, series) + 1
         if (i <= size(at)) after = at(i)
         if (after - before - 1 > plan%gap) then
            plan%gap = after - before - 1
            plan%gap_from = series + before*plan%stride
         end if
         before = after
      end do
   end subroutine

   !> `at` has the m positions with a value.
   subroutine list_series(plan, series, m, at, beyond)
      type(layout), intent(inout) :: plan
      integer, intent(in) :: series, m, at(m)
      logical, intent(in) :: beyond
      integer :: length, jump, half, taken, z, low, listed
      logical :: convolved

      length = length_of(plan, series)
      jump = max(1, min(plan%window%jump, length - 1))
      half = plan%window%width/2
      taken = min(plan%window%width, m)
      convolved = plan%to > 0 .and. taken == plan%window%width
      low = 1
      listed = 0
      if (beyond) call list_fit(0)
      z = 1
      do while (z <= length)
         call move_window()
         if (.not. (convolved .and. at(low) == z - half .and. at(low + taken - 1) == z + half)) then
            call list_fit(z)
         else if (m == length) then  ! so all are regular up to the far end
            z = z + (length - half - z)/jump*jump
            low = z - half
         end if
         z = z + jump
      end do
      if (z - jump < length) call list_fit(length)  ! from the neighbours of the last, as netlib's
      low = m - taken + 1
      if (beyond) call list_fit(length + 1)

   contains

      subroutine move_window()
         do while (low + taken <= m)
            if (at(low + taken) - z >= z - at(low)) exit
            low = low + 1
         end do
      end subroutine

      !> Successive fits share the neighbours that they have in common.
      subroutine list_fit(position)
         integer, value :: position
         integer :: i, high, reach

         high = low + taken - 1
         do i = max(low, listed + 1), high
            plan%neighbours = plan%neighbours + 1
            plan%slot(plan%neighbours) = series + (at(i) - 1)*plan%stride
            plan%position(plan%neighbours) = at(i)
         end do
         listed = high
         reach = max(position - at(low), at(high) - position)
         plan%fits = plan%fits + 1
         plan%fit(plan%fits) = listed_fit(series + (position - 1)*plan%stride, position, length, &
                                          plan%neighbours - taken + 1, taken, &
                                          real(reach, dp) + (plan%window%width - taken)/2)
      end subroutine

   end subroutine

end module
