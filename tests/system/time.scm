;;; Clocks and the calendar.

(include "../check.scm")

(define eastern "EST5EDT,M3.2.0,M11.1.0")

(define (noon-in-july summer)
  (vector 0 0 12 1 6 121 0 0 summer 0 #f))

(define (changed set-field! value)
  (let ((time (gmtime 0)))
    (set-field! time value)
    time))

(show (gmtime 0) (gmtime 951782400) (gmtime -1) (gmtime (expt 10 18))
      (localtime 1625155200 eastern) (localtime 0 eastern) (tm:hour (localtime 0 "IST-5:30"))
      (mktime (noon-in-july -1) eastern) (mktime (noon-in-july 0) eastern)
      (mktime (changed set-tm:mday 366) "UTC0") (mktime (changed set-tm:mon -1) "UTC0")
      (begin (setenv "TZ" eastern) (tzset) (tm:zone (localtime 0)))
      (strftime "%a %b %e %H:%M:%S %Y, day %j %%" (gmtime 951782400)) (strftime "" (gmtime 0))
      (strftime "%z %Z" (localtime 0 eastern)) (string-length (strftime "%1000Y" (gmtime 0)))
      (strptime "%Y-%m-%d %H:%M" "2020-03-04 05:06 and more") (strptime "%Y" "x"))

(show internal-time-units-per-second (sleep 0) (usleep 1) (sleep 'a)
      (let* ((before (get-internal-real-time)) (after (get-internal-real-time))) (<= before after))
      (let* ((before (current-time)) (after (gettimeofday))) (<= before (+ (car after) 1)))
      (exact-integer? (get-internal-run-time)) (exact-integer? (tms:utime (times))))
