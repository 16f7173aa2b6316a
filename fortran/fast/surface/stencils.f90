!> ehg128's blending, written as weights on the vertices.
!>
!> Over a patch of a leaf the surface is a fixed sum of terms, each a product of one-dimensional
!> cubics that belongs to one vertex. Points are handled patch by patch, so the loops vectorise.
module stencils
   use basics
   use records, only: mesh_record
   implicit none
   private
   public :: make_surface, start_walk, leaf_of, next_patch, patch_stencil, term_weights, &
             axis_polynomials

   type, public :: surface
      integer :: d
      logical :: linear  !< multilinear blending of the values alone
      logical :: cut_goes_high  !< where a point on a cut belongs
      logical :: periodic  !< the two ends of axis 1 are one meridian
      integer, pointer, contiguous :: axis(:), low_son(:), corners(:, :)
      real(dp), pointer, contiguous :: cuts(:), vertices(:, :)
   end type

   !> Term t is factor(t) at own(:, t), and falls to zero at far(:, t) along each axis.
   type, public :: stencil
      integer :: terms
      integer :: vertex(2**MAX_D)
      real(dp) :: factor(2**MAX_D), own(MAX_D, 2**MAX_D), far(MAX_D, 2**MAX_D)
   end type

   !> A walk over the rows of z. Rows that share a leaf should be next to each other.
   type, public :: walk
      integer :: done, last, waiting, leaf
      integer :: queue(STRIP)  !< rows of the present leaf that are still to come
      integer :: rows, row(STRIP)  !< the present patch
      real(dp) :: z(STRIP, MAX_D)
      type(stencil) :: stencil
   end type

   external :: edge_ends

contains

   type(surface) function make_surface(mesh, axis, low_son, corners, cuts, vertices) result(s)
      type(mesh_record), intent(in) :: mesh
      integer, target :: axis(mesh%cells), low_son(mesh%cells), corners(2**mesh%d, mesh%cells)
      real(dp), target :: cuts(mesh%cells), vertices(mesh%vertices, mesh%d)

      s = surface(mesh%d, mesh%linear, mesh%cut_goes_high, mesh%periodic, axis, low_son, corners, &
                  cuts, vertices)
   end function

   pure subroutine start_walk(first, last, w)
      integer, intent(in) :: first, last
      type(walk), intent(out) :: w

      w%done = first - 1
      w%last = last
      w%waiting = 0
   end subroutine

   !> The leaf that holds z. On axis `across`, a point on a cut goes to this side, 1 or 2.
   pure integer function leaf_of(s, z, across, side) result(cell)
      type(surface), intent(in) :: s
      real(dp), intent(in) :: z(:)
      integer, intent(in) :: across, side
      integer :: axis
      logical :: high

      cell = 1
      do while (s%axis(cell) /= 0)
         axis = s%axis(cell)
         high = z(axis) > s%cuts(cell)
         if (z(axis) == s%cuts(cell)) then
            high = merge(side == 2, s%cut_goes_high, axis == across)
            ! A cut on the box's upper face leaves a son without width, and so without slope.
            high = high .and. z(axis) < s%vertices(2**s%d, axis)
         end if
         cell = s%low_son(cell) + merge(1, 0, high)
      end do
   end function

   !> Moves to the next patch; false at the end.
   logical function next_patch(s, z, w)
      type(surface), intent(in) :: s
      real(dp), contiguous, intent(in) :: z(:, :)
      type(walk), intent(inout) :: w
      real(dp) :: lower(MAX_D), upper(MAX_D)
      integer :: i, j, left
      integer(int64) :: inside, outside

      next_patch = w%waiting > 0 .or. w%done < w%last
      if (.not. next_patch) return
      if (w%waiting == 0) call queue_leaf(s, z, w)
      call patch_stencil(s, w%leaf, z(w%queue(1), :), w%stencil, lower, upper)

      ! No edge is finer, so the patch is the whole leaf and the queue an unbroken run of rows.
      if (w%stencil%terms == 2**s%d .and. w%queue(w%waiting) - w%queue(1) < w%waiting) then
         w%rows = w%waiting
         w%row(:w%rows) = w%queue(:w%rows)
         w%z(:w%rows, :s%d) = z(w%row(1):w%row(w%rows), :)
         w%waiting = 0
         return
      end if

      call half_open(s, lower, upper)
      do j = 1, s%d
         w%z(:w%waiting, j) = z(w%queue(:w%waiting), j)
      end do
      w%rows = 0
      left = 0
      do i = 1, w%waiting, WORD
         associate (m => min(WORD, w%waiting - i + 1))
            inside = box_mask(s%d, w%z, i, m, lower, upper)
            if (i == 1) inside = ibset(inside, 0)
            outside = iand(not(inside), maskr(m, int64))
         end associate
         do while (inside /= 0)
            w%rows = w%rows + 1
            w%row(w%rows) = w%queue(i + pop_bit(inside))
         end do
         do while (outside /= 0)
            left = left + 1
            w%queue(left) = w%queue(i + pop_bit(outside))
         end do
      end do
      w%waiting = left
      do j = 1, s%d
         w%z(:w%rows, j) = z(w%row(:w%rows), j)
      end do
   end function

   !> Queues the next row, and those after it as long as they are in the same leaf.
   subroutine queue_leaf(s, z, w)
      type(surface), intent(in) :: s
      real(dp), contiguous, intent(in) :: z(:, :)
      type(walk), intent(inout) :: w
      real(dp) :: lower(MAX_D), upper(MAX_D)
      integer :: i, m, run
      integer(int64) :: inside

      w%leaf = leaf_of(s, z(w%done + 1, :), 0, 0)
      lower(:s%d) = s%vertices(s%corners(1, w%leaf), :)
      upper(:s%d) = s%vertices(s%corners(2**s%d, w%leaf), :)
      call half_open(s, lower, upper)
      do
         m = min(WORD, STRIP - w%waiting, w%last - w%done - w%waiting)
         inside = box_mask(s%d, z, w%done + w%waiting + 1, m, lower, upper)
         if (w%waiting == 0) inside = ibset(inside, 0)
         run = trailz(not(inside))
         w%waiting = w%waiting + run
         if (run < WORD .or. w%waiting == STRIP) exit
      end do
      do i = 1, w%waiting
         w%queue(i) = w%done + i
      end do
      w%done = w%done + w%waiting
   end subroutine

   !> Adjusts a box so that lower < z <= upper follows the rule for points on a cut.
   pure subroutine half_open(s, lower, upper)
      type(surface), intent(in) :: s
      real(dp), intent(inout) :: lower(MAX_D), upper(MAX_D)

      if (s%cut_goes_high) then
         lower(:s%d) = nearest(lower(:s%d), -1.0_dp)
         where (upper(:s%d) < s%vertices(2**s%d, :)) upper(:s%d) = nearest(upper(:s%d), -1.0_dp)
      end if
   end subroutine

   pure integer(int64) function box_mask(d, z, first, m, lower, upper) result(inside)
      integer, intent(in) :: d, first, m
      real(dp), contiguous, intent(in) :: z(:, :)
      real(dp), intent(in) :: lower(MAX_D), upper(MAX_D)
      integer :: j

      inside = -1
      do j = 1, d
         inside = iand(inside, within(m, z(first:first + m - 1, j), lower(j), upper(j)))
      end do
   end function

   !> The stencil at a point z of a leaf, and the box of its patch.
   subroutine patch_stencil(s, leaf, z, t, lower, upper)
      type(surface), intent(in) :: s
      integer, intent(in) :: leaf
      real(dp), intent(in) :: z(:)
      type(stencil), intent(out) :: t
      real(dp), intent(out) :: lower(MAX_D), upper(MAX_D)

      call tensor_stencil(s, leaf, t, lower, upper)
      if (s%d == 2 .and. .not. s%linear) call follow_edges(s, leaf, z, t, lower, upper)
   end subroutine

   !> The tensor product over a leaf's corners, and the leaf's box.
   pure subroutine tensor_stencil(s, leaf, t, lower, upper)
      type(surface), intent(in) :: s
      integer, intent(in) :: leaf
      type(stencil), intent(out) :: t
      real(dp), intent(out) :: lower(MAX_D), upper(MAX_D)
      integer :: corner, j

      t%terms = 2**s%d
      lower(:s%d) = s%vertices(s%corners(1, leaf), :)
      upper(:s%d) = s%vertices(s%corners(t%terms, leaf), :)
      do corner = 1, t%terms
         t%vertex(corner) = s%corners(corner, leaf)
         t%factor(corner) = 1
         do j = 1, s%d
            t%own(j, corner) = merge(upper(j), lower(j), btest(corner - 1, j - 1))
            t%far(j, corner) = merge(lower(j), upper(j), btest(corner - 1, j - 1))
            ! Where the leaf has no width, its lower corners stand for both.
            if (btest(corner - 1, j - 1) .and. lower(j) == upper(j)) t%factor(corner) = 0
         end do
      end do
   end subroutine

   !> For d = 2: where the neighbour across an edge is finer, its stretch of the edge replaces the
   !> whole. The box shrinks to the patch over which that holds.
   subroutine follow_edges(s, leaf, z, t, lower, upper)
      type(surface), intent(in) :: s
      integer, intent(in) :: leaf
      real(dp), intent(in) :: z(:)
      type(stencil), intent(inout) :: t
      real(dp), intent(inout) :: lower(MAX_D), upper(MAX_D)
      real(dp) :: foot(2)
      integer :: along, across, side, e, corner(2), ends(2)

      do along = 1, 2
         across = 3 - along
         do side = 1, 2
            corner = 1 + (side - 1)*across + [0, along]
            if (t%own(across, corner(1)) == t%far(across, corner(1))) cycle
            foot(along) = z(along)
            foot(across) = t%own(across, corner(1))
            if (s%periodic .and. across == 1 .and. foot(1) == s%vertices(side, 1)) then
               foot(1) = s%vertices(3 - side, 1)
            end if
            call edge_ends(along, side, leaf, leaf_of(s, foot, across, side), &
                           size(s%vertices, 1), s%corners, s%vertices, ends)
            if (all(ends == t%vertex(corner))) cycle
            lower(along) = max(lower(along), s%vertices(ends(1), along))
            upper(along) = min(upper(along), s%vertices(ends(2), along))
            do e = 1, 2
               t%factor(corner(e)) = t%factor(corner(e)) - 1
               t%terms = t%terms + 1
               t%vertex(t%terms) = ends(e)
               t%factor(t%terms) = 1
               t%own(across, t%terms) = t%own(across, corner(e))
               t%far(across, t%terms) = t%far(across, corner(e))
               t%own(along, t%terms) = s%vertices(ends(e), along)
               t%far(along, t%terms) = s%vertices(ends(3 - e), along)
            end do
         end do
      end do
   end subroutine

   !> The weights, at the patch's rows, of one term's vertex value (column 0) and slopes.
   !> With derivative > 0 they are those of the surface's derivative along that axis.
   pure subroutine term_weights(s, w, term, derivative, b)
      type(surface), intent(in) :: s
      type(walk), intent(in) :: w
      integer, intent(in) :: term, derivative
      real(dp), intent(out) :: b(STRIP, 0:s%d)
      real(dp) :: value(STRIP), own, width, scale, h
      integer :: i, j

      b(:w%rows, 0) = w%stencil%factor(term)
      do j = 1, s%d
         own = w%stencil%own(j, term)
         width = own - w%stencil%far(j, term)
         scale = 0
         if (width /= 0) scale = 1/width
         ! h rises from 0 at the far face to 1 at the vertex.
         if (s%linear) then
            value(:w%rows) = 1 + (w%z(:w%rows, j) - own)*scale
            if (j == derivative) value(:w%rows) = scale
            b(:w%rows, j) = 0
         else if (j == derivative) then
            do i = 1, w%rows
               h = 1 + (w%z(i, j) - own)*scale
               value(i) = 6*h*(1 - h)*scale
               b(i, j) = b(i, 0)*h*(3*h - 2)
            end do
         else
            do i = 1, w%rows
               h = 1 + (w%z(i, j) - own)*scale
               value(i) = h*h*(3 - 2*h)
               b(i, j) = b(i, 0)*(h*h)*(w%z(i, j) - own)
            end do
         end if
         do i = 0, j - 1
            b(:w%rows, i) = b(:w%rows, i)*value(:w%rows)
         end do
      end do
   end subroutine

   !> A term's factors along axis j, for its vertex's value and slope, as cubics in u, where
   !> z = start + u*length.
   pure subroutine axis_polynomials(s, t, term, j, start, length, value, slope)
      type(surface), intent(in) :: s
      type(stencil), intent(in) :: t
      integer, intent(in) :: term, j
      real(dp), intent(in) :: start, length
      real(dp), intent(out) :: value(4), slope(4)
      real(dp) :: width, offset, h, rate

      width = t%own(j, term) - t%far(j, term)
      offset = start - t%own(j, term)
      h = 1
      rate = 0
      if (width /= 0) then
         h = 1 + offset/width
         rate = length/width
      end if
      if (s%linear) then
         value = [h, rate, 0.0_dp, 0.0_dp]
         slope = 0
      else
         value = [h*h*(3 - 2*h), 6*h*(1 - h)*rate, (3 - 6*h)*rate**2, -2*rate**3]
         slope = [h*h*offset, h*(h*length + 2*rate*offset), rate*(2*h*length + rate*offset), &
                  rate**2*length]
      end if
   end subroutine

end module
