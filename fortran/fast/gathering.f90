!> One series of a batch: which of its rows take part, and their values.
module gathering
   use basics
   use ordering
   implicit none
   private
   public :: gather_series, is_ordinary

   !> Rows of a job: where its x, y, weights, new points and their results start (from 0), how many
   !> rows and new points it has, and the sizes of its neighbourhoods and leaves.
   integer, parameter, public :: X_AT = 1, Y_AT = 2, W_AT = 3, Z_AT = 4, RESULTS_AT = 5, &
                                 ROW_COUNT = 6, POINT_COUNT = 7, NEIGHBOURS = 8, BUCKET = 9, &
                                 JOB_FIELDS = 9
   !> What became of a job. A refusal is loessf's too; what is left over, Python can do.
   integer, parameter, public :: DONE = 0, REFUSED = 1, LEFT_OVER = 2

   type, public :: series
      integer(int64) :: x_at = -1
      integer :: length = -1
      logical :: finite_x
      integer, allocatable :: located(:)  !< the rows that have an x; on a line, by rising x
      integer, allocatable :: rows(:)  !< those of them that are complete
      integer, allocatable :: gaps(:)  !< and those that lack y
      logical :: same_rows  !< as the series before, and so the same points
      real(dp), allocatable :: y(:), w(:)  !< of the complete rows; w is empty if there are none
      integer :: weighted  !< how many have weight; the others' y is a stand-in
   end type

contains

   !> Moves on to a job's series. x, y and w hold its own rows; w may be empty.
   integer function gather_series(x, y, w, at, s) result(status)
      real(dp), intent(in) :: x(:, :)
      real(dp), contiguous, intent(in) :: y(:), w(:)
      integer(int64), intent(in) :: at  !< tells this x from others
      type(series), intent(inout) :: s
      logical :: same_x, whole

      same_x = at == s%x_at .and. size(y) == s%length
      if (.not. same_x) call locate(x, at, s)
      s%same_rows = same_x
      whole = count(abs(y) <= huge(y)) + count(w >= 0 .and. w <= huge(w)) == size(y) + size(w)
      if (whole) then
         if (same_x) s%same_rows = size(s%rows) == size(s%located)
         s%rows = s%located
         s%gaps = [integer ::]
      else
         call sift(y, w, s)
      end if

      status = REFUSED
      if (.not. s%finite_x .or. size(s%rows) == 0) return
      if (.not. whole) then
         if (any(abs(y) > huge(y)) .or. any(w < 0 .or. w > huge(w))) return
      end if
      s%y = y(s%rows)
      s%w = [real(dp) ::]
      s%weighted = size(s%rows)
      if (size(w) > 0) then
         s%w = w(s%rows)
         s%weighted = count(s%w > 0)
         if (maxval(s%w) < 1e-100_dp .or. maxval(s%w) > 1e100_dp) return
         if (s%weighted < size(s%rows)) s%y = merge(s%y, s%y(maxloc(s%w, 1)), s%w > 0)
      end if
      status = merge(DONE, LEFT_OVER, is_ordinary(largest_size(s%y), 1e50_dp))
   end function

   subroutine locate(x, at, s)
      real(dp), intent(in) :: x(:, :)
      integer(int64), intent(in) :: at
      type(series), intent(inout) :: s
      real(dp), allocatable :: key(:)
      integer :: i

      s%x_at = at
      s%length = size(x, 1)
      s%located = [(i, i=1, size(x, 1))]
      s%finite_x = count(abs(x) <= huge(x)) == size(x)
      if (.not. s%finite_x) then
         s%finite_x = .not. any(abs(x) > huge(x))
         s%located = pack(s%located, all(x == x, 2))
      end if
      if (size(x, 2) > 1) return
      key = x(s%located, 1)
      call sort(size(key), key, s%located)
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
      if (s%same_rows) s%same_rows = size(s%rows) == n
      if (s%same_rows) s%same_rows = all(s%rows == rows(:n))
      s%rows = rows(:n)
      s%gaps = gaps(:missing)
   end subroutine

   !> Whether a magnitude needs no change of unit (see safe_unit in Python).
   elemental logical function is_ordinary(magnitude, limit)
      real(dp), intent(in) :: magnitude, limit

      is_ordinary = magnitude == 0 .or. (magnitude >= 1/limit .and. magnitude <= limit)
   end function

end module
