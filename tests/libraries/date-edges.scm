;;; SRFI 19 with parts that are out of range, and with text between the fields.
(include "../check.scm")
(use-modules (srfi srfi-19))

(check "nanoseconds that overflow" (date->string (make-date 1500000000 2 0 0 1 1 2001 0) "~S ~f"))
(check "the last plain year" (date->string (make-date 0 0 0 0 1 1 9999 0) "~Y"))
(check "a copy is normalised"
       (let ((time (make-time time-utc 0 0)))
         (set-time-nanosecond! time 2000000000)
         (time-second (copy-time time))))
(check "a zone's name" (date-zone-offset (string->date "2001 2 3 GMT-0200" "~Y ~m ~d ~z")))
(check "any padding" (date-day (string->date "2001 2 _7Z" "~Y ~m ~e~z")))
