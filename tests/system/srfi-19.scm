;;; Times and dates.

(use-modules (srfi srfi-19))
(include "../check.scm")

(define date (make-date 120000000 5 4 15 3 2 2021 -19800))
(define (utc second) (make-time time-utc 0 second))
(define leap-second (make-time time-tai 0 1483228836))

(show (make-time time-duration -1 2) (time-difference (make-time time-utc 5 2) (utc 7))
      (add-duration (utc 1) (make-time time-duration 999 2)) (add-duration (utc 1) (utc 1))
      (let ((time (utc 5))) (subtract-duration! time (make-time time-duration 1 0)) time)
      (map (lambda (holds?) (holds? (utc 1) (utc 2))) (list time<? time<=? time=? time>=? time>?))
      (time<? (utc 1) leap-second) (copy-time leap-second) (time-type (current-time time-tai))
      (time-resolution) (current-time 'sundial) (date? (current-date))
      (< 2451545 (current-julian-day)))

(show date (date-year-day date) (date-week-day date) (date-week-number date 1)
      (date->time-utc date) (date->time-tai date) (date->time-monotonic date)
      (date->julian-day date) (date->modified-julian-day date)
      (time-utc->date (make-time time-utc -5 -1) 3600) (time-utc->date (utc 951782400) 0)
      (time-tai->date leap-second 0) (time-tai->time-utc leap-second)
      (date->time-tai (time-tai->date leap-second 0)) (time-utc->time-monotonic! (utc 63072000))
      (julian-day->date 0 0) (modified-julian-day->date 51544.25 0) (julian-day->time-tai 2451545)
      (time-utc->modified-julian-day (utc 43200)) (time-utc->date leap-second))

(show (date->string date)
      (date->string date "~a ~A ~b ~B ~d ~D ~e ~f ~H ~I ~j ~k ~l ~m ~M ~N ~p ~~")
      (date->string date "~r ~s ~S ~T ~U ~V ~w ~W ~x ~X ~y ~Y ~z ~1 ~2 ~3 ~4 ~5")
      (date->string (make-date 0 5 0 0 1 1 -5 0) "~f ~z ~Y") (date->string date "~q")
      (string->date "2020-03-04T01:02:03.25-0530" "~Y-~m-~dT~H:~M:~S.~N~z")
      (string->date "Tue,  4 February 2020 Z" "~a, ~e ~B ~Y ~z")
      (string->date "20200304Z" "~Y~m~d~z") (string->date "2020/03/04" "~Y-~m-~d")
      (string->date "x" "~Y"))
