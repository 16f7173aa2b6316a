! What Python calls (see loessf.pyf) for the robust passes, and to judge a fit. With nw = 0 the
! weights are all 1.

subroutine next_pass(rule, fits, safe_start, neighbours, n, d, x, y, nw, w, fitted, previous, &
                     robust, combined, state, more)
   use basics
   use reweighting
   implicit none
   integer, intent(in) :: rule, fits, safe_start, neighbours, n, d, nw
   real(dp), intent(in) :: x(n, d), y(n), w(nw), fitted(n)
   real(dp), intent(inout) :: previous(n), robust(n), combined(n), state(STATE_FIELDS)
   integer, intent(out) :: more

   more = merge(1, 0, another_pass(rule, fits, safe_start /= 0, neighbours, x, y, w, fitted, &
                                   previous, robust, combined, state))
end subroutine

subroutine make_pseudovalues(rule, n, y, nw, w, fitted, robust, pseudo, made)
   use basics
   use reweighting
   implicit none
   integer, intent(in) :: rule, n, nw
   real(dp), intent(in) :: y(n), w(nw), fitted(n), robust(n)
   real(dp), intent(out) :: pseudo(n)
   integer, intent(out) :: made

   made = merge(1, 0, pseudovalues(rule, y, w, fitted, robust, pseudo))
end subroutine

subroutine measure_fit(n, y, nw, w, fitted, found)
   use basics
   use evidence
   implicit none
   integer, intent(in) :: n, nw
   real(dp), intent(in) :: y(n), w(nw), fitted(n)
   real(dp), intent(out) :: found(FIT_FIELDS)

   call weigh_fit(y, w, fitted, found)
end subroutine

subroutine measure_rejections(n, d, x, y, nw, w, plain, fitted, robust, neighbours, state, found)
   use basics
   use evidence
   implicit none
   integer, intent(in) :: n, d, nw, neighbours
   real(dp), intent(in) :: x(n, d), y(n), w(nw), plain(n), fitted(n), robust(n), state(*)
   real(dp), intent(out) :: found(REJECTION_FIELDS)

   call weigh_rejections(x, y, w, plain, fitted, robust, neighbours, state, found)
end subroutine
