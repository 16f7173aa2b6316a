      subroutine check_model(iv, k, info)
c
c     Checks that the local model in the header of iv can be fitted.
c
c     iv    in   (HEADER)
c     k     out  number of terms, less the dropped squares
c     info  out  0, or E_SPAN, E_TERMS, E_DIM (NDIST), E_DEGREE (CDEG)
c
      implicit none
      include 'limits.inc'
      include 'slots.inc'
      integer iv(HEADER), k, info
      integer j, terms

      info = 0
      k = terms(iv(I_DEG), iv(I_D))
      do j = I_CDEG, I_CDEG + iv(I_D) - 1
         if (iv(I_DEG) .eq. 2 .and. iv(j) .eq. 1) k = k - 1
c        Without its linear term an axis would get another's slope.
         if (iv(I_DEG) .ge. 1 .and. iv(j) .lt. 1) info = E_DEGREE
      end do
      if (iv(I_NDIST) .lt. 1 .or. iv(I_NDIST) .gt. iv(I_D)) info = E_DIM
      if (max(k, iv(I_DIM)) .gt. KMAX) info = E_TERMS
      if (max(k, iv(I_DIM)) .ge. iv(I_NF)) info = E_SPAN
      end
