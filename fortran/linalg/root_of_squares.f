      double precision function root_of_squares(n, x, squares)
c
c     The Euclidean norm of x(1:n), given the plain sum of its squares.
c     If that sum overflowed or underflowed it is taken again, scaled.
c
      implicit none
      integer n
      double precision x(n), squares
      integer i
      double precision scale, total

      root_of_squares = sqrt(squares)
      if (squares .ge. 1d-300 .and. squares .le. huge(scale)) return
      scale = 2d0**600
      if (squares .gt. 1d0) scale = 1d0/scale
      total = 0d0
      do i = 1, n
         total = total + (scale*x(i))*(scale*x(i))
      end do
      root_of_squares = sqrt(total)/scale
      end
