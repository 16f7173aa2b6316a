      subroutine givens(a, b, c, s)
c
c     The plane rotation that takes (a, b) to (r, 0).
c
c     a     in,out  becomes r
c     b     in
c     c, s  out     cosine and sine
c
      implicit none
      double precision a, b, c, s
      double precision m, r

      if (b .eq. 0d0) then
         c = 1d0
         s = 0d0
      else if (a .eq. 0d0) then
         c = 0d0
         s = 1d0
         a = b
      else
         m = max(abs(a), abs(b))
         r = sign(m*sqrt((a/m)*(a/m) + (b/m)*(b/m)), b)
         if (abs(a) .gt. abs(b)) r = sign(r, a)
         c = a/r
         s = b/r
         a = r
      end if
      end
