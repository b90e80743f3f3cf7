;;; Clocks and the calendar.

(define internal-time-units-per-second 1000000000)

(define (tzset)
  "Has no effect, because each conversion looks at the variable TZ for itself."
  *unspecified*)

(define (tm:sec time) (vector-ref time 0))
(define (tm:min time) (vector-ref time 1))
(define (tm:hour time) (vector-ref time 2))
(define (tm:mday time) (vector-ref time 3))
(define (tm:mon time) (vector-ref time 4))
(define (tm:year time) (vector-ref time 5))
(define (tm:wday time) (vector-ref time 6))
(define (tm:yday time) (vector-ref time 7))
(define (tm:isdst time) (vector-ref time 8))
(define (tm:gmtoff time) (vector-ref time 9))
(define (tm:zone time) (vector-ref time 10))

(define (set-tm:sec time value) (vector-set! time 0 value))
(define (set-tm:min time value) (vector-set! time 1 value))
(define (set-tm:hour time value) (vector-set! time 2 value))
(define (set-tm:mday time value) (vector-set! time 3 value))
(define (set-tm:mon time value) (vector-set! time 4 value))
(define (set-tm:year time value) (vector-set! time 5 value))
(define (set-tm:wday time value) (vector-set! time 6 value))
(define (set-tm:yday time value) (vector-set! time 7 value))
(define (set-tm:isdst time value) (vector-set! time 8 value))
(define (set-tm:gmtoff time value) (vector-set! time 9 value))
(define (set-tm:zone time value) (vector-set! time 10 value))

(define (tms:clock times) (vector-ref times 0))
(define (tms:utime times) (vector-ref times 1))
(define (tms:stime times) (vector-ref times 2))
(define (tms:cutime times) (vector-ref times 3))
(define (tms:cstime times) (vector-ref times 4))

(in-module (scheme time))

(define (jiffies-per-second) internal-time-units-per-second)

(define (current-second)
  "The seconds since the start of 1970 in TAI, which has been 37 seconds ahead of UTC since 2017."
  (let ((now (gettimeofday)))
    (+ (car now) (/ (cdr now) 1e6) 37)))
