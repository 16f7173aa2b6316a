!> Hearing Ctrl-C within a call whose length cannot be foreseen.
module interrupts
   use basics
   implicit none
   private
   public :: interrupted

   type, public :: listener
      integer(int64) :: due = 0  !< when to ask Python next
      logical :: heard = .false.
   end type

   !> Asking takes the interpreter's lock, for which a busy thread makes one wait 5 ms.
   integer, parameter :: ASKS_IN_A_SECOND = 20

   external :: check_signals

contains

   !> Cheap enough to call after every few microseconds of work.
   logical function interrupted(ear)
      type(listener), intent(inout) :: ear
      integer(int64) :: now, rate
      integer :: raised

      call system_clock(now, rate)
      if (now >= ear%due .and. .not. ear%heard) then
         raised = 0
         if (ear%due > 0) call check_signals(raised)
         ear = listener(now + rate/ASKS_IN_A_SECOND, raised /= 0)
      end if
      interrupted = ear%heard
   end function

end module
