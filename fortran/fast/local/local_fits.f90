!> One local fit, from the neighbourhood to the value, the slopes and the operator.
module local_fits
   use basics
   use geometry
   use line_sums, only: window
   use moments
   use pieces, only: line_fit
   use records, only: NOTE_WIDENED, NOTE_FEWER_TERMS
   use refining
   use search
   use sliding
   use solving
   implicit none
   private
   public :: fit_at_sites, site_variance

   !> Operations, roughly, after which a call returns so that Ctrl-C can be heard.
   integer(int64), parameter :: MOST_WORK = 100000000

contains

   !> Local fits at q(first:last, :). It may stop early, after row `done`.
   !> A negative radius is found and stored. The operators are kept if their length is positive.
   subroutine fit_at_sites(m, f, neighbours, inflation, data, q, first, last, radius, values, &
                           own_share, operators, status, scratch, done)
      type(model), intent(in) :: m
      type(finder), intent(inout) :: f
      integer, intent(in) :: neighbours, first, last
      real(dp), intent(in) :: inflation
      type(sample), intent(in) :: data
      real(dp), contiguous, intent(in) :: q(:, :)
      real(dp), contiguous, intent(inout) :: radius(:), values(0:, :), own_share(:), &
                                             operators(:, :), scratch(:)
      integer, contiguous, intent(inout) :: status(:)
      integer, intent(out) :: done
      type(site) :: s
      type(slider), allocatable :: slide
      integer(int64) :: work
      integer :: i

      if (f%sorted .and. size(operators, 1) == 0) then
         if (pays_to_slide(f%points(:, 1), neighbours, q(first:last, 1))) then
            allocate (slide)
            call start_sliding(f%points(:, 1), data%y, data%w, neighbours, q(first, 1), &
                               q(last, 1), slide)
         end if
      end if
      work = 0
      do i = first, last
         done = i
         if (i > first) then
            if (all(q(i, :) == q(i - 1, :))) then
               radius(i) = radius(i - 1)
               values(:, i) = values(:, i - 1)
               own_share(i) = own_share(i - 1)
               operators(:, i) = operators(:, i - 1)
               status(i) = status(i - 1)
               cycle
            end if
         end if
         call make_site(m, q(i, :), s)
         if (allocated(slide)) radius(i) = inflation*next_radius(slide, f%points(:, 1), q(i, 1))
         if (radius(i) < 0) radius(i) = inflation*neighbour_distance(m, s, neighbours, f, scratch)
         call set_radius(m, radius(i), s)
         if (allocated(slide)) then
            if (fit_by_sliding(m, s, f, slide, values(:, i), own_share(i), status(i))) cycle
            call set_radius(m, radius(i), s)
         end if
         call fit_site(m, s, f, data, scratch, values(:, i), own_share(i), &
                       operators(:, i), status(i), work)
         if (work > MOST_WORK) exit
      end do
   end subroutine

   !> As fit_site; false if the fit needs that routine's care.
   logical function fit_by_sliding(m, s, f, slide, values, own_share, status) result(fitted)
      type(model), intent(in) :: m
      type(site), intent(inout) :: s
      type(finder), intent(in) :: f
      type(slider), intent(inout) :: slide
      real(dp), intent(out) :: values(0:1), own_share
      integer, intent(out) :: status
      type(line_fit) :: fit
      real(dp) :: distance
      integer :: degree, reached, rows
      logical :: flat

      degree = count(m%wanted(:m%k)) - 1
      status = 0
      reached = -2
      if (s%reach > 0) then
         reached = fit_window(slide, window(s%origin(1), s%radius, 0.0_dp, s%reach), degree, &
                              .true., fit, rows, flat)
      end if
      if (reached == -2) then
         status = NOTE_WIDENED
         distance = abs(nearest_weighted(slide, s%origin(1)) - s%origin(1))
         call set_radius(m, radius_beyond(f%points(:, 1), s%origin(1), distance), s)
         reached = fit_window(slide, window(s%origin(1), s%radius, 0.0_dp, s%reach), degree, &
                              .false., fit, rows, flat)
      end if
      fitted = reached == merge(0, degree, flat)
      if (.not. fitted) return
      if (reached < degree) status = ior(status, NOTE_FEWER_TERMS)
      ! fit_site decides whether a spread so close to the rounding of x supports a term.
      if (reached > 0) fitted = fit%variance*s%radius**2 > (1e3_dp*epsilon(distance)*s%origin(1))**2
      values = [fit%value, fit%slope/s%radius]
      own_share = fit%own_share
   end function

   subroutine fit_site(m, s, f, data, scratch, values, own_share, operator, status, work)
      type(model), intent(in) :: m
      type(site), intent(inout) :: s  !< with its radius set
      type(finder), intent(inout) :: f
      type(sample), intent(in) :: data
      real(dp), contiguous, intent(out) :: scratch(:)
      real(dp), intent(out) :: values(0:m%d)  !< the value, then the slopes
      real(dp), intent(out) :: own_share  !< in the value, of a point of unit weight at the site
      real(dp), contiguous, intent(out) :: operator(:)  !< see store_site; may be empty
      integer, intent(out) :: status
      integer(int64), intent(inout) :: work  !< a running count of operations, roughly
      real(dp) :: gram(MAX_TERMS*(MAX_TERMS + 1)), reading(MAX_TERMS, 0:MAX_D), norms(MAX_TERMS)
      type(solution) :: found
      integer(int64) :: pass
      logical :: orthogonal

      status = 0
      orthogonal = .false.
      gram(1) = 0
      if (s%reach > 0) then
         call rows_in_reach(m, s, f)
         call normal_equations(m, s, f, data, gram)
      end if
      if (.not. gram(1) > 0) then
         status = NOTE_WIDENED
         call set_radius(m, wider_radius(m, s, f%points, data%w, scratch), s)
         call rows_in_reach(m, s, f)
         call normal_equations(m, s, f, data, gram)
         work = work + 20_int64*size(scratch)
      end if
      pass = (sum(f%last(:f%count) - f%first(:f%count) + 1) + 100_int64) &
             *(m%k**2 + merge(200, 0, m%spherical) + 8)
      work = work + pass

      if (.not. solve_normal(m, s, gram, found)) then
         ! Seen from a site at the edge of the data the terms look alike; from their mean, less so.
         if (m%k > 1) s%centre(:m%d) = gram(2:m%d + 1)/gram(1)
         call normal_equations(m, s, f, data, gram)
         orthogonal = .not. solve_normal(m, s, gram, found)
         if (orthogonal) then
            call solve_orthogonal(m, s, f, data, found, norms)
            if (any(m%wanted(:m%k) .and. norms(:m%k) == 0)) status = ior(status, NOTE_FEWER_TERMS)
            work = work + 30*pass
         end if
      end if

      values = found%values(:m%d)
      own_share = found%polynomials(1)
      if (any(s%centre(:m%d) /= 0)) then
         call terms_at_site(m, s, reading)
         own_share = dot_product(reading(:m%k, 0), found%polynomials(:m%k))
      end if
      if (size(operator) == 0) return
      call store_site(m, s, found%polynomials, operator)
      if (.not. orthogonal) return
      call refine_operator(m, s, f, data%w, norms, operator)
      work = work + 200*pass  ! quadruple precision is done in software
   end subroutine

   !> The variance of a fit's value, if a point of weight w has variance 1/w.
   real(dp) function site_variance(m, s, operator, f, w) result(variance)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      real(dp), intent(in) :: operator(*), w(:)
      type(finder), intent(inout) :: f
      real(dp) :: share(STRIP)
      integer :: range, base, rows, i

      call rows_in_reach(m, s, f)
      variance = 0
      do range = 1, f%count
         do base = f%first(range) - 1, f%last(range) - 1, STRIP
            rows = min(STRIP, f%last(range) - base)
            call influence(m, s, operator, 0, f%points, base, rows, share)
            !$omp simd reduction(+: variance)
            do i = 1, rows
               variance = variance + (w(base + i)*share(i))*share(i)
            end do
         end do
      end do
   end function

end module
