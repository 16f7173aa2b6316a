! A Fortran caller: files COMMAND.  Standard input has the sizes and the data as text.
!   fit   fits, and writes surface.txt and loeval.f
!   read  reads surface.txt and writes copy.txt; "second" takes its second surface
! All print the bits of the surface at z.
program files
   implicit none
   character(8) :: command
   integer :: d, n, m, ideg, vc, nc, nv, liv, lv
   integer, allocatable :: iv(:)
   double precision :: f, unused(1)
   double precision, allocatable :: x(:, :), y(:), w(:), z(:, :), s(:), v(:)

   call get_command_argument(1, command)
   read *, d, n, m, ideg, f
   allocate (x(n, d), y(n), w(n), z(m, d), s(m))
   read *, x, y, w, z
   open (11, file='surface.txt')
   if (command == 'fit') then
      liv = 50 + (2**d + 4)*200 + 2*n
      lv = 50 + (3*d + 3)*200 + 18*n
      allocate (iv(liv), v(lv))
      call lowesd(106, iv, liv, lv, v, d, n, f, ideg, 200, .false.)
      call lowesb(x, y, w, unused, .false., iv, liv, lv, v)
      call losave(11, iv, liv, lv, v)
      open (12, file='loeval.f')
      call lofort(12, iv, liv, lv, v)
   else
      open (12, file='copy.txt')
      call load()
      if (command == 'second') call load()
      call losave(12, iv, liv, lv, v)
   end if
   call lowese(iv, liv, lv, v, m, z, s)
   print '(a, *(1x, i0))', 'bits|', transfer(s, [0_8])

contains

   subroutine load()
      call lohead(11, d, vc, nc, nv)
      liv = 49 + (vc + 3)*nc
      lv = 49 + (2*d + 1)*nv + nc
      ! Not zeroed: loread must set all that lowese reads.
      iv = spread(-9, 1, liv)
      v = spread(-9d0, 1, lv)
      call loread(11, d, vc, nc, nv, iv, liv, lv, v)
   end subroutine
end program
