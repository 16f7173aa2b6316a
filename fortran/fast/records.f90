!> What a job of a batch reports. loessf/engines/jobs.py names the entries.
module records
   use evidence, only: FIT_FIELDS, REJECTION_FIELDS
   implicit none

   integer, parameter :: COMPLETE = 2, COUNTED = 3, NOTES = 4, TRACE = 5, DELTAS = 8, &
      SQUARES = 10, LEFT_OUT_SQUARES = 11, FILLS = 12, OUTSIDE = 15, DIFFERENCE = 16, &
                         QUERY_NOTES = 17, JOINS = 18, PLAIN_AT = 20
   integer, parameter :: LAST_AT = PLAIN_AT + FIT_FIELDS, REJECTIONS_AT = LAST_AT + FIT_FIELDS, &
                         RECORD_FIELDS = REJECTIONS_AT + REJECTION_FIELDS - 1

end module
