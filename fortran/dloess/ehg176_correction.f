      double precision function ehg176(z)
c
c     The logarithm of the correction factor in ehg141, for z in [0, 1]:
c     a loess curve, given by its vertices.
c
      implicit none
      include 'limits.inc'
      double precision z
      integer KNOTS
      parameter (KNOTS = 10)
      integer i
      double precision knot(KNOTS), value(KNOTS), slope(KNOTS),
     &                 basis(GROUP, 4), h(1), width(1), curve(1)
      data knot / -.005d0, .1204d0, .2017d0, .2815d0, .3705d0, .4536d0,
     &            .5591d0, .7132d0, .8751d0, 1.005d0 /
      data value / -.090572d0, .095807d0, .026152d0, -.031926d0,
     &             -.053718d0, -.064170d0, -.058387d0, -.020636d0,
     &             .040172d0, -.010856d0 /
      data slope / 4.4844d0, -.7978d0, -.7286d0, -.4457d0, -.3495d0,
     &             .032813d0, .1611d0, .3350d0, -.041032d0, -.7736d0 /

      do i = 1, KNOTS - 2
         if (z .le. knot(i + 1)) exit
      end do
      width(1) = knot(i + 1) - knot(i)
      h(1) = (z - knot(i))/width(1)
      curve(1) = value(i)
      call hermite(1, h, basis)
      call cubic(1, basis, width, curve, value(i + 1), slope(i),
     &           slope(i + 1))
      ehg176 = curve(1)
      end
