      double precision function twonorm(n, x)
c
c     The Euclidean norm of x(1:n).
c
      implicit none
      integer n
      double precision x(n)
      double precision dot, root_of_squares

      twonorm = root_of_squares(n, x, dot(n, x, x))
      end
