      double precision function ehg128(z, d, ncmax, vc, a, xi, lo, hi,
     &                                 c, v, nvmax, vval)
c
c     The surface at the point z(1:d).  The source that lofort writes,
c     ours or netlib's, calls this.  The arrays are ../ehg128_eval.f's.
c
      implicit none
      include 'limits.inc'
      integer d, ncmax, vc, nvmax, a(ncmax), lo(ncmax), hi(ncmax), c(*)
      double precision z(d), xi(ncmax), v(*), vval(*)
      integer info
      double precision s(1)

c     The descent takes a high son to follow the low one, as it does in
c     every tree that dloess grows.
      if (a(1) .ne. 0) then
         if (hi(1) .ne. lo(1) + 1) call loessf_report(E_CORRUPT)
      end if
      call loessf_ehg133(d, vc, nvmax, a, xi, lo, c, v, vval, 1, z, s,
     &                   info)
      ehg128 = s(1)
      end
