! Prints the bits of lofort's function at the points that files.f90 would read.
program evaluate
   implicit none
   integer :: d, n, m, ideg, i
   double precision :: f, loeval
   double precision, allocatable :: unused(:), z(:, :)

   read *, d, n, m, ideg, f
   allocate (unused(n*(d + 2)), z(m, d))
   read *, unused, z
   print '(a, *(1x, i0))', 'bits|', (transfer(loeval(z(i, :)), 0_8), i=1, m)
end program
