! A Fortran caller's handlers for warnings.  They print the text at its hidden length.
subroutine ehg183(s, i, n, inc)
   character(*) :: s
   integer :: n, inc, i(inc, n)
   print '(3a, *(1x, i0))', 'ehg183 ', s, '|', i(1, :)
end subroutine

subroutine ehg184(s, x, n, inc)
   character(*) :: s
   integer :: n, inc, j
   double precision :: x(*)
   print '(3a, *(1x, i0))', 'ehg184 ', s, '|', (transfer(x(1 + j*inc), 0_8), j=0, n - 1)
end subroutine
