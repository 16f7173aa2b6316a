!> One series of a batch: which of its rows take part, and their values.
module gathering
   use basics
   use records
   use row_order
   implicit none
   private
   public :: gather_series, is_ordinary

   type, public :: series
      integer(int64) :: x_at = -1
      integer :: length = -1
      logical :: finite_x
      logical :: tied  !< the rows at each point are to be ordered, and there are several at some
      integer, allocatable :: located(:)  !< the rows that have an x, in its order
      integer, allocatable :: complete(:)  !< those of them that have a y and a weight
      integer, allocatable :: rows(:)  !< the same, with their ties in order
      integer, allocatable :: gaps(:)  !< the located rows that lack y
      logical :: same_points  !< as the series before
      real(dp), allocatable :: y(:), w(:)  !< of the rows; w is empty if there are no weights
      integer :: weighted  !< how many have weight; the others' y is a stand-in
   end type

contains

   !> Moves on to a job's series, and returns an outcome.
   integer function gather_series(plan, x, y, w, at, s) result(outcome)
      type(plan_record), intent(in) :: plan
      real(dp), intent(in) :: x(:, :)  !< the series' own rows, as y and w are
      real(dp), contiguous, intent(in) :: y(:), w(:)  !< w may be empty
      integer(int64), intent(in) :: at  !< tells this x from others
      type(series), intent(inout) :: s
      logical :: same_x, whole

      same_x = at == s%x_at .and. size(y) == s%length
      if (.not. same_x) then
         call locate(x, at, s)
         ! In a plain loess fit the order of ties touches only the rounding.
         s%tied = plan%lowess .or. plan%fits /= 1
         if (plan%rule == RULE_STATSMODELS) s%tied = .false.  ! whose result depends on their order
         if (s%tied) s%tied = has_ties(x, s%located)
      end if
      s%same_points = same_x
      whole = count(abs(y) <= huge(y)) + count(w >= 0 .and. w <= huge(w)) == size(y) + size(w)
      if (whole) then
         if (same_x) s%same_points = size(s%complete) == size(s%located)
         s%complete = s%located
         s%gaps = [integer ::]
      else
         call sift(y, w, s)
      end if

      outcome = OUTCOME_REFUSED
      if (.not. s%finite_x .or. size(s%complete) == 0) return
      if (.not. whole) then
         if (any(abs(y) > huge(y)) .or. any(w < 0 .or. w > huge(w))) return
      end if
      s%rows = s%complete
      if (s%tied) call order_ties(x, y, w, s%rows)
      s%y = y(s%rows)
      s%w = [real(dp) ::]
      s%weighted = size(s%rows)
      if (size(w) > 0) then
         s%w = w(s%rows)
         s%weighted = count(s%w > 0)
         if (maxval(s%w) < 1e-100_dp .or. maxval(s%w) > 1e100_dp) return
         if (s%weighted < size(s%rows)) s%y = merge(s%y, minval(s%y, s%w == maxval(s%w)), s%w > 0)
      end if
      outcome = merge(OUTCOME_DONE, OUTCOME_LEFT_OVER, is_ordinary(largest_size(s%y), 1e50_dp))
   end function

   subroutine locate(x, at, s)
      real(dp), intent(in) :: x(:, :)
      integer(int64), intent(in) :: at
      type(series), intent(inout) :: s
      integer :: i

      s%x_at = at
      s%length = size(x, 1)
      s%located = [(i, i=1, size(x, 1))]
      s%finite_x = count(abs(x) <= huge(x)) == size(x)
      if (.not. s%finite_x) then
         s%finite_x = .not. any(abs(x) > huge(x))
         s%located = pack(s%located, all(x == x, 2))
      end if
      call order_by_x(x, s%located)
   end subroutine

   pure subroutine sift(y, w, s)
      real(dp), contiguous, intent(in) :: y(:), w(:)
      type(series), intent(inout) :: s
      integer :: rows(size(s%located) + 1), gaps(size(s%located) + 1), i, n, missing, present

      n = 0
      missing = 0
      do i = 1, size(s%located)
         associate (row => s%located(i))
            present = merge(1, 0, y(row) == y(row))
            rows(n + 1) = row
            gaps(missing + 1) = row
            missing = missing + 1 - present
            if (size(w) > 0) present = merge(present, 0, w(row) == w(row))
            n = n + present
         end associate
      end do
      if (s%same_points) s%same_points = size(s%complete) == n
      if (s%same_points) s%same_points = all(s%complete == rows(:n))
      s%complete = rows(:n)
      s%gaps = gaps(:missing)
   end subroutine

   !> Whether a magnitude needs no change of unit (see safe_unit in Python).
   elemental logical function is_ordinary(magnitude, limit)
      real(dp), intent(in) :: magnitude, limit

      is_ordinary = magnitude == 0 .or. (magnitude >= 1/limit .and. magnitude <= limit)
   end function

end module
