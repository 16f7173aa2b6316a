!> The interpolated surface, and the data's leverages on it, at points grouped by leaf.
module blending
   use basics
   use geometry
   use stencils
   implicit none
   private
   public :: blend_values, blend_leverages, add_blend_weights

contains

   !> The surface, or its derivative along an axis, at z(first:last, :).
   subroutine blend_values(s, vval, derivative, z, first, last, values)
      type(surface), intent(in) :: s
      real(dp), intent(in) :: vval(0:s%d, *)
      integer, intent(in) :: derivative, first, last
      real(dp), contiguous, intent(in) :: z(:, :)
      real(dp), intent(inout) :: values(*)
      real(dp) :: b(STRIP, 0:s%d), total(STRIP)
      type(walk), allocatable :: w  ! too large for a thread's stack
      integer :: r, term

      allocate (w)
      call start_walk(first, last, w)
      do while (next_patch(s, z, w))
         total(:w%rows) = 0
         do term = 1, w%stencil%terms
            if (w%stencil%factor(term) == 0) cycle
            call term_weights(s, w, term, derivative, b)
            do r = 0, s%d
               total(:w%rows) = total(:w%rows) + b(:w%rows, r)*vval(r, w%stencil%vertex(term))
            end do
         end do
         call scatter(w%rows, total, w%row, values)
      end do
   end subroutine

   !> Adds the weight of each vertex's value and slopes in the surface at z.
   subroutine add_blend_weights(s, derivative, z, column, weights)
      type(surface), intent(in) :: s
      integer, intent(in) :: derivative  !< its axis, or 0 for the value
      real(dp), contiguous, intent(in) :: z(:, :)
      integer, intent(in) :: column(*)  !< of each vertex, in weights
      real(dp), intent(inout) :: weights(size(z, 1), 0:s%d, *)
      real(dp) :: b(STRIP, 0:s%d)
      type(walk), allocatable :: w
      integer :: i, r, term, at

      allocate (w)
      call start_walk(1, size(z, 1), w)
      do while (next_patch(s, z, w))
         do term = 1, w%stencil%terms
            at = column(w%stencil%vertex(term))
            call term_weights(s, w, term, derivative, b)
            do r = 0, s%d
               do i = 1, w%rows
                  weights(w%row(i), r, at) = weights(w%row(i), r, at) + b(i, r)
               end do
            end do
         end do
      end do
   end subroutine

   !> The leverages, per unit of weight, of the data points z(first:last, :).
   subroutine blend_leverages(s, m, operators, z, first, last, own_share)
      type(surface), intent(in) :: s
      type(model), intent(in) :: m
      real(dp), contiguous, intent(in) :: operators(:, :), z(:, :)
      integer, intent(in) :: first, last
      real(dp), intent(inout) :: own_share(first:last)
      real(dp) :: b(STRIP, 0:s%d), share(STRIP, 0:s%d), points(STRIP, 3), own(STRIP)
      type(walk), allocatable :: w
      type(site) :: at
      integer :: i, r, term, vertex

      allocate (w)
      call start_walk(first, last, w)
      do while (next_patch(s, z, w))
         own(:w%rows) = 0
         if (m%spherical) then
            do i = 1, w%rows
               points(i, :) = embed(w%z(i, 1), w%z(i, 2))
            end do
         end if
         do term = 1, w%stencil%terms
            if (w%stencil%factor(term) == 0) cycle
            vertex = w%stencil%vertex(term)
            call recall_site(m, s%vertices(vertex, :), operators(:, vertex), at)
            if (m%d == 1 .and. .not. s%linear .and. operators(3 + 2*m%k, vertex) == 0) then
               call add_on_a_line(m%k, at, w%stencil%far(1, term), operators(3:, vertex), w%rows, &
                                  w%z, own)
               cycle
            end if
            if (m%d <= 3 .and. m%k > m%d + 1 .and. .not. (s%linear .or. m%spherical) .and. &
                operators(2 + m%d + m%k*(m%d + 1), vertex) == 0) then
               call localise(m, at, w%z, 0, w%rows, points, share)
               associate (t => w%stencil, polynomials => operators(2 + m%d:, vertex))
                  if (m%d == 2) call add_in_a_plane(w%rows, t%factor(term), t%own(:, term), &
                                                    t%far(:, term), polynomials, w%z, points, &
                                                    share, own)
                  if (m%d == 3) call add_in_space(w%rows, t%factor(term), t%own(:, term), &
                                                  t%far(:, term), polynomials, w%z, points, &
                                                  share, own)
               end associate
               cycle
            end if
            call term_weights(s, w, term, 0, b)
            if (m%spherical) then
               call influence(m, at, operators(:, vertex), s%d, points, 0, w%rows, share)
            else
               call influence(m, at, operators(:, vertex), s%d, w%z, 0, w%rows, share)
            end if
            do r = 0, s%d
               own(:w%rows) = own(:w%rows) + b(:w%rows, r)*share(:w%rows, r)
            end do
         end do
         if (w%row(w%rows) - w%row(1) < w%rows) then
            own_share(w%row(1):w%row(w%rows)) = own(:w%rows)
         else
            own_share(w%row(:w%rows)) = own(:w%rows)
         end if
      end do
   end subroutine

   pure subroutine add_in_a_plane(rows, factor, own, far, polynomials, z, u, w, leverages)
      integer, parameter :: D = 2
      include 'leverage_terms.inc'
   end subroutine

   pure subroutine add_in_space(rows, factor, own, far, polynomials, z, u, w, leverages)
      integer, parameter :: D = 3
      include 'leverage_terms.inc'
   end subroutine

   !> term_weights times influence for a cubic in one predictor, fused into one loop.
   pure subroutine add_on_a_line(k, at, far, polynomials, rows, z, own)
      integer, intent(in) :: k, rows
      type(site), intent(in) :: at
      real(dp), intent(in) :: far, polynomials(k, 0:1), z(rows)
      real(dp), intent(inout) :: own(rows)
      real(dp) :: p(3, 0:1), scale, rate, t, u, h
      integer :: i

      p = 0
      p(:k, :) = polynomials
      scale = 0
      if (at%origin(1) /= far) scale = 1/(at%origin(1) - far)
      rate = 1/at%radius
      do i = 1, rows
         t = z(i) - at%origin(1)
         u = t - at%centre(1)
         h = 1 + t*scale
         own(i) = own(i) + tricube(abs(t)*rate, abs(t) < at%reach)*(h*h) &
                  *((3 - 2*h)*(p(1, 0) + u*(p(2, 0) + u*p(3, 0))) &
                    + t*(p(1, 1) + u*(p(2, 1) + u*p(3, 1))))
      end do
   end subroutine

end module
