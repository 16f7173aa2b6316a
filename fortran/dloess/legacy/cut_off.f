      logical function loessf_cut_off(iunit)
c
c     Whether the unit has been read to the end of a file that stops
c     within a word, so that its last number may have lost digits.  A
c     pipe cannot be examined, and passes.
c
      implicit none
      integer iunit
      integer*8 bytes, position
      integer status
      character last

      loessf_cut_off = .false.
      inquire (iunit, size=bytes)
      if (bytes .le. 0) return
      call ftell(iunit, position)
      if (position .lt. bytes) return
      call fseek(iunit, bytes - 1, 0, status)
      if (status .ne. 0) return
      call fgetc(iunit, last, status)
      loessf_cut_off = status .eq. 0 .and. lgt(last, ' ')
      end
