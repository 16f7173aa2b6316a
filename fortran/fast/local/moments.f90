!> The normal equations of a local fit.
module moments
   use basics
   use geometry
   use line_sums
   use quadratic_sums
   use search, only: finder
   implicit none
   private
   public :: normal_equations, gram_of_sums

   !> The response and the weights (see apply_prior), in the order of the points.
   type, public :: sample
      real(dp), pointer, contiguous :: y(:), w(:)
      real(dp), pointer, contiguous :: blocks(:, :)  !< from summarise_blocks, for one predictor
      integer :: block_rows
   end type

contains

   !> Sums over the ranges in f: gram(:k, :k) is phi' W phi, and gram(:k, k+1) is phi' W y.
   subroutine normal_equations(m, s, f, data, gram)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      type(sample), intent(in) :: data
      real(dp), intent(out) :: gram(m%k, m%k + 1)

      if (m%d == 1) then
         call along_a_line(m, s, f, data, gram)
      else if (m%d <= 3 .and. m%k > m%d + 1) then
         call of_a_quadratic(m, s, f, data%y, data%w, gram)
      else
         call in_space(m, s, f, data%y, data%w, gram)
      end if
   end subroutine

   subroutine along_a_line(m, s, f, data, gram)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      type(sample), intent(in) :: data
      real(dp), intent(out) :: gram(m%k, m%k + 1)
      type(sums) :: total
      type(window) :: win
      integer :: i

      win = window(s%origin(1), s%radius, 0.0_dp, s%reach)
      if (s%centre(1) == 0) then
         call sum_ranges(f%points(:, 1), data%y, data%w, f%first(:f%count), f%last(:f%count), win, &
                         data%block_rows, data%blocks, total)
      else
         do i = 1, f%count
            call add_rows(f%points(:, 1), data%y, data%w, f%first(i), f%last(i), win, s%centre(1), &
                          total)
         end do
      end if
      call gram_of_sums(m%k, total, gram)
   end subroutine

   pure subroutine gram_of_sums(k, total, gram)
      integer, intent(in) :: k
      type(sums), intent(in) :: total
      real(dp), intent(out) :: gram(k*(k + 1))

      select case (k)
      case (3)
         gram = [total%u(0:2), total%u(1:3), total%u(2:4), total%yu]
      case (2)
         gram = [total%u(0:1), total%u(1:2), total%yu(0:1)]
      case default
         gram = [total%u(0), total%yu(0)]
      end select
   end subroutine

   !> Many entries are the same moment. Each is summed once, for the pair of terms whose four
   !> factors are in rising order; for term a those partners are the terms from a point on.
   subroutine in_space(m, s, f, y, prior, gram)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      real(dp), intent(in) :: y(*)
      real(dp), contiguous, intent(in) :: prior(:)
      real(dp), intent(out) :: gram(m%k, m%k + 1)
      real(dp) :: phi(STRIP, max(m%k, m%d) + 1), w(STRIP), total(MAX_TERMS + 1, MAX_TERMS)
      integer :: term(0:MAX_D, 0:MAX_D), partner(MAX_TERMS), four(4), a, b, i, base, rows

      do a = 1, m%k
         term(m%factor(1, a), m%factor(2, a)) = a
      end do
      do a = 1, m%k
         partner(a) = a
         if (m%k > m%d + 1) partner(a) = term(m%factor(2, a), m%factor(2, a))
      end do

      total(:m%k + 1, :m%k) = 0
      do i = 1, f%count
         do base = f%first(i) - 1, f%last(i) - 1, STRIP
            rows = min(STRIP, f%last(i) - base)
            call localise(m, s, f%points, base, rows, phi(1, 2), w)
            call fill_terms(m, rows, phi)
            call apply_prior(prior, base, rows, w)
            phi(:rows, m%k + 1) = y(base + 1:base + rows)
            do a = 1, m%k
               call add_products(rows, m%k + 2 - partner(a), w, phi(1, a), phi(1, partner(a)), &
                                 total(partner(a), a))
            end do
         end do
      end do

      do a = 1, m%k
         gram(a, m%k + 1) = total(m%k + 1, a)
         do b = a, m%k
            if (b >= partner(a)) then
               gram(a, b) = total(b, a)
            else
               four = [m%factor(:, a), m%factor(:, b)]
               four = [four(1), four(3), min(four(2), four(4)), max(four(2), four(4))]
               gram(a, b) = total(term(four(3), four(4)), term(four(1), four(2)))
            end if
            gram(b, a) = gram(a, b)
         end do
      end do
   end subroutine

   !> In two or three predictors.
   subroutine of_a_quadratic(m, s, f, y, prior, gram)
      type(model), intent(in) :: m
      type(site), intent(in) :: s
      type(finder), intent(in) :: f
      real(dp), intent(in) :: y(*)
      real(dp), contiguous, intent(in) :: prior(:)
      real(dp), intent(out) :: gram(m%k, m%k + 1)
      real(dp) :: u(STRIP, 3), w(STRIP)
      type(power_sums) :: sums
      integer :: powers(3, 10), a, b, i, base, rows

      sums = power_sums()
      do i = 1, f%count
         do base = f%first(i) - 1, f%last(i) - 1, STRIP
            rows = min(STRIP, f%last(i) - base)
            call localise(m, s, f%points, base, rows, u, w)
            call apply_prior(prior, base, rows, w)
            call add_quadratic_sums(rows, m%d, u, w, y(base + 1), sums)
         end do
      end do
      do a = 1, m%k
         powers(:, a) = [(count(m%factor(:, a) == i), i=1, 3)]
         gram(a, m%k + 1) = sums%with_response(powers(1, a), powers(2, a), powers(3, a))
         do b = 1, a
            gram(a, b) = sums%plain(powers(1, a) + powers(1, b), powers(2, a) + powers(2, b), &
                                    powers(3, a) + powers(3, b))
            gram(b, a) = gram(a, b)
         end do
      end do
   end subroutine

   !> total(j) += sum(w*term*partners(:, j)), four or two columns to a pass.
   pure subroutine add_products(rows, columns, w, term, partners, total)
      integer, intent(in) :: rows, columns
      real(dp), intent(in) :: w(STRIP), term(STRIP), partners(STRIP, columns)
      real(dp), intent(inout) :: total(columns)
      real(dp) :: s1, s2, s3, s4, weighted, found(4)
      integer :: i, j, last

      do j = 1, columns, 4
         last = min(j + 3, columns)
         s1 = 0; s2 = 0; s3 = 0; s4 = 0
         if (last - j >= 2) then
            !$omp simd reduction(+: s1, s2, s3, s4) private(weighted)
            do i = 1, rows
               weighted = w(i)*term(i)
               s1 = s1 + weighted*partners(i, j)
               s2 = s2 + weighted*partners(i, j + 1)
               s3 = s3 + weighted*partners(i, j + 2)
               s4 = s4 + weighted*partners(i, last)
            end do
         else
            !$omp simd reduction(+: s1, s2) private(weighted)
            do i = 1, rows
               weighted = w(i)*term(i)
               s1 = s1 + weighted*partners(i, j)
               s2 = s2 + weighted*partners(i, last)
            end do
         end if
         found = [s1, s2, s3, s4]
         total(j:last) = total(j:last) + found(:last - j + 1)
      end do
   end subroutine

end module
