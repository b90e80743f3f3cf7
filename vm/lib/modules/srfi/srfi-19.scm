;;; SRFI 19: times and dates.
;;;
;;; Every conversion goes through an instant: exact nanoseconds since the start of 1970, in UTC
;;; unless its name says TAI. Monotonic time is TAI.

(define-module (srfi srfi-19)
  #:use-module (srfi srfi-9)
  #:replace (current-time)
  #:export (time-duration time-monotonic time-process time-tai time-thread time-utc
            make-time time? time-type time-nanosecond time-second
            set-time-type! set-time-nanosecond! set-time-second! copy-time time-resolution
            time<? time<=? time=? time>=? time>?
            time-difference add-duration subtract-duration
            time-difference! add-duration! subtract-duration!
            make-date date? date-nanosecond date-second date-minute date-hour
            date-day date-month date-year date-zone-offset
            date-year-day date-week-day date-week-number
            current-date current-julian-day current-modified-julian-day
            date->time-utc date->time-tai date->time-monotonic
            date->julian-day date->modified-julian-day
            julian-day->date julian-day->time-utc julian-day->time-tai julian-day->time-monotonic
            modified-julian-day->date modified-julian-day->time-utc
            modified-julian-day->time-tai modified-julian-day->time-monotonic
            time-utc->date time-utc->julian-day time-utc->modified-julian-day
            time-utc->time-tai time-utc->time-monotonic
            time-utc->time-tai! time-utc->time-monotonic!
            time-tai->date time-tai->julian-day time-tai->modified-julian-day
            time-tai->time-utc time-tai->time-monotonic
            time-tai->time-utc! time-tai->time-monotonic!
            time-monotonic->date time-monotonic->julian-day time-monotonic->modified-julian-day
            time-monotonic->time-utc time-monotonic->time-tai
            time-monotonic->time-utc! time-monotonic->time-tai!
            date->string string->date))

(define (fail who problem irritant)
  (scm-error 'misc-error who "TIME-ERROR type ~A: ~S" (list problem irritant) #f))

(define one-second 1000000000)
(define one-day (* 24 60 60 one-second))

;;; Times

(define time-duration 'time-duration)
(define time-monotonic 'time-monotonic)
(define time-process 'time-process)
(define time-tai 'time-tai)
(define time-thread 'time-thread)
(define time-utc 'time-utc)

(define-record-type time
  (new-time type nanosecond second)
  time?
  (type time-type set-time-type!)
  (nanosecond time-nanosecond set-time-nanosecond!)
  (second time-second set-time-second!))

(define (nanoseconds->time type count)
  (new-time type (truncate-remainder count one-second) (truncate-quotient count one-second)))

(define (make-time type nanosecond second)
  "A time of TYPE. Its parts are adjusted to have one sign and less than a second of nanoseconds."
  (if (and (< (abs nanosecond) one-second) (not (negative? (* nanosecond second))))
      (new-time type nanosecond second)
      (nanoseconds->time type (+ nanosecond (* second one-second)))))

;; The nanoseconds in TIME, which must be of TYPE.
(define (nanoseconds who type time)
  (unless (eq? (time-type time) type)
    (fail who (if (eq? type time-duration) 'not-duration 'incompatible-time-types) time))
  (+ (time-nanosecond time) (* (time-second time) one-second)))

(define (copy-time time)
  (make-time (time-type time) (time-nanosecond time) (time-second time)))

(define (now)
  (let ((seconds+microseconds (gettimeofday)))
    (+ (* (car seconds+microseconds) one-second) (* (cdr seconds+microseconds) 1000))))

(define* (current-time #:optional (type time-utc))
  "The present on the clock TYPE."
  (nanoseconds->time type
                     (case type
                       ((time-utc) (now))
                       ((time-tai time-monotonic) (utc->tai (now)))
                       ((time-process) (get-internal-run-time))
                       ((time-thread) ($thread-run-time))
                       (else (fail 'current-time 'invalid-clock-type type)))))

(define* (time-resolution #:optional (type time-utc))
  "The nanoseconds in one tick of the clock TYPE."
  (case type
    ((time-utc time-tai time-monotonic) 1000)
    ((time-process time-thread) 1)
    (else (fail 'time-resolution 'invalid-clock-type type))))

(define (gap who a b)
  (- (nanoseconds who (time-type a) a) (nanoseconds who (time-type a) b)))

(define (time<? a b) (< (gap 'time<? a b) 0))
(define (time<=? a b) (<= (gap 'time<=? a b) 0))
(define (time=? a b) (= (gap 'time=? a b) 0))
(define (time>=? a b) (>= (gap 'time>=? a b) 0))
(define (time>? a b) (> (gap 'time>? a b) 0))

(define (time-difference a b)
  "The duration from B to A."
  (nanoseconds->time time-duration (gap 'time-difference a b)))

(define (move who direction time duration)
  (let ((type (time-type time)))
    (nanoseconds->time type (direction (nanoseconds who type time)
                                       (nanoseconds who time-duration duration)))))

(define (add-duration time duration) (move 'add-duration + time duration))
(define (subtract-duration time duration) (move 'subtract-duration - time duration))

;; A version of OPERATION that leaves its result in its first argument.
(define (in-place operation)
  (lambda (time . others)
    (let ((result (apply operation time others)))
      (set-time-type! time (time-type result))
      (set-time-nanosecond! time (time-nanosecond result))
      (set-time-second! time (time-second result))
      time)))

(define time-difference! (in-place time-difference))
(define add-duration! (in-place add-duration))
(define subtract-duration! (in-place subtract-duration))

;;; The Gregorian calendar
;;;
;;; Here there is a year 0, and the arithmetic starts years in March, so that leap days come last.

(define days-from-year-0-to-1970 719468)

(define (days-before-march year)
  (+ (* 365 year)
     (floor-quotient year 4) (- (floor-quotient year 100)) (floor-quotient year 400)))

(define (days-from-march months)
  (floor-quotient (+ (* 153 months) 2) 5))

(define (calendar->days year month day)
  (+ (days-before-march (+ year (floor-quotient (- month 3) 12)))
     (days-from-march (modulo (- month 3) 12))
     (- day 1 days-from-year-0-to-1970)))

(define (days->calendar days receive)
  (let* ((days (+ days days-from-year-0-to-1970))
         (guess (floor-quotient (* (+ days 2) 400) (days-before-march 400)))
         (year (if (< days (days-before-march guess)) (- guess 1) guess))
         (day-of-year (- days (days-before-march year)))
         (months (quotient (+ (* 5 day-of-year) 2) 153)))
    (receive (if (< months 10) year (+ year 1))
             (+ 1 (modulo (+ months 2) 12))
             (+ 1 (- day-of-year (days-from-march months))))))

;;; Leap seconds

;; Pairs of an instant and how far TAI is ahead of UTC from then on, the latest first.
(define leaps
  (let ((months '((1972 1) (1972 7) (1973 1) (1974 1) (1975 1) (1976 1) (1977 1) (1978 1) (1979 1)
                  (1980 1) (1981 7) (1982 7) (1983 7) (1985 7) (1988 1) (1990 1) (1991 1) (1992 7)
                  (1993 7) (1994 7) (1996 1) (1997 7) (1999 1) (2006 1) (2009 1) (2012 7) (2015 7)
                  (2017 1))))
    (reverse (map (lambda (month lead)
                    (cons (* one-day (calendar->days (car month) (cadr month) 1))
                          (* lead one-second)))
                  months
                  (iota (length months) 10)))))

(define (latest-lead passed?)
  (or (or-map (lambda (leap) (and (passed? (car leap) (cdr leap)) (cdr leap))) leaps) 0))

(define (utc->tai instant)
  (+ instant (latest-lead (lambda (start lead) (>= instant start)))))

(define (tai->utc tai)
  (- tai (latest-lead (lambda (start lead) (>= tai (+ start lead))))))

;;; Dates

(define-record-type date
  (make-date nanosecond second minute hour day month year zone-offset)
  date?
  (nanosecond date-nanosecond)
  (second date-second)
  (minute date-minute)
  (hour date-hour)
  (day date-day)
  (month date-month)
  (year date-year)
  (zone-offset date-zone-offset))

;; A date has no year 0: the one before 1 is -1.
(define (calendar-year date)
  (if (negative? (date-year date)) (+ (date-year date) 1) (date-year date)))

(define (date->days date)
  (calendar->days (calendar-year date) (date-month date) (date-day date)))

(define (date-year-day date)
  "The day of the year, from 1."
  (- (date->days date) (calendar->days (calendar-year date) 1 0)))

(define (date-week-day date)
  "The day of the week, from 0 for Sunday."
  (modulo (+ (date->days date) 4) 7))

(define (date-week-number date first-day)
  "How many whole weeks, each starting on FIRST-DAY, the year has had before that of DATE."
  (floor-quotient (- (date-year-day date) 1 (modulo (- (date-week-day date) first-day) 7)) 7))

(define (date->instant date)
  (let* ((minutes (+ (* 60 (date-hour date)) (date-minute date)))
         (seconds (- (+ (* 60 minutes) (date-second date)) (date-zone-offset date))))
    (+ (* one-day (date->days date)) (* one-second seconds) (date-nanosecond date))))

(define (date->tai date)
  (let ((leap (if (= (date-second date) 60) one-second 0)))
    (+ leap (utc->tai (- (date->instant date) leap)))))

(define (local-offset instant)
  (- (tm:gmtoff (localtime (floor-quotient instant one-second)))))

(define* (instant->date instant offset #:optional (leap-seconds 0))
  (let* ((offset (or offset (local-offset instant)))
         (local (+ instant (* offset one-second)))
         (seconds (floor-quotient (floor-remainder local one-day) one-second)))
    (days->calendar (floor-quotient local one-day)
                    (lambda (year month day)
                      (make-date (floor-remainder local one-second)
                                 (+ (remainder seconds 60) leap-seconds)
                                 (remainder (quotient seconds 60) 60)
                                 (quotient seconds 3600)
                                 day month (if (positive? year) year (- year 1)) offset)))))

(define (tai->date tai offset)
  (let ((instant (tai->utc tai)))
    (if (= instant (tai->utc (+ tai one-second)))
        (instant->date (- instant one-second) offset 1)
        (instant->date instant offset))))

(define* (current-date #:optional offset)
  "The present date, OFFSET seconds east of Greenwich or else in the local zone."
  (instant->date (now) offset))

;;; Julian days

;; The two kinds of day number at the start of 1970.
(define julian 4881175/2)
(define modified 40587)

(define (instant->day instant epoch) (+ epoch (/ instant one-day)))
(define (day->instant day epoch) (* (- (inexact->exact day) epoch) one-day))

(define (current-julian-day) (instant->day (now) julian))
(define (current-modified-julian-day) (instant->day (now) modified))

(define (date->julian-day date) (instant->day (date->instant date) julian))
(define (date->modified-julian-day date) (instant->day (date->instant date) modified))

(define* (julian-day->date day #:optional offset)
  (instant->date (day->instant day julian) offset))

(define* (modified-julian-day->date day #:optional offset)
  (instant->date (day->instant day modified) offset))

;;; Conversions to and from times

(define (rescale count from to)
  (cond ((eq? from time-utc) (if (eq? to time-utc) count (utc->tai count)))
        ((eq? to time-utc) (tai->utc count))
        (else count)))

(define (date->time-utc date) (nanoseconds->time time-utc (date->instant date)))
(define (date->time-tai date) (nanoseconds->time time-tai (date->tai date)))
(define (date->time-monotonic date) (nanoseconds->time time-monotonic (date->tai date)))

(define* (time-utc->date time #:optional offset)
  (instant->date (nanoseconds 'time-utc->date time-utc time) offset))

(define* (time-tai->date time #:optional offset)
  (tai->date (nanoseconds 'time-tai->date time-tai time) offset))

(define* (time-monotonic->date time #:optional offset)
  (tai->date (nanoseconds 'time-monotonic->date time-monotonic time) offset))

(define-syntax-rule (define-day-conversions (type epoch time->day day->time) ...)
  (begin
    (begin
      (define (time->day time)
        (instant->day (rescale (nanoseconds 'time->day type time) type time-utc) epoch))
      (define (day->time day)
        (nanoseconds->time type (rescale (day->instant day epoch) time-utc type))))
    ...))

(define-day-conversions
  (time-utc julian time-utc->julian-day julian-day->time-utc)
  (time-tai julian time-tai->julian-day julian-day->time-tai)
  (time-monotonic julian time-monotonic->julian-day julian-day->time-monotonic)
  (time-utc modified time-utc->modified-julian-day modified-julian-day->time-utc)
  (time-tai modified time-tai->modified-julian-day modified-julian-day->time-tai)
  (time-monotonic modified
                  time-monotonic->modified-julian-day modified-julian-day->time-monotonic))

(define-syntax-rule (define-clock-conversions (from to convert convert!) ...)
  (begin
    (begin
      (define (convert time)
        (nanoseconds->time to (rescale (nanoseconds 'convert from time) from to)))
      (define convert! (in-place convert)))
    ...))

(define-clock-conversions
  (time-utc time-tai time-utc->time-tai time-utc->time-tai!)
  (time-utc time-monotonic time-utc->time-monotonic time-utc->time-monotonic!)
  (time-tai time-utc time-tai->time-utc time-tai->time-utc!)
  (time-tai time-monotonic time-tai->time-monotonic time-tai->time-monotonic!)
  (time-monotonic time-utc time-monotonic->time-utc time-monotonic->time-utc!)
  (time-monotonic time-tai time-monotonic->time-tai time-monotonic->time-tai!))

;;; Writing dates

(define day-names '("Sunday" "Monday" "Tuesday" "Wednesday" "Thursday" "Friday" "Saturday"))

(define month-names
  '("January" "February" "March" "April" "May" "June"
    "July" "August" "September" "October" "November" "December"))

(define (abbreviate name) (substring name 0 3))

(define* (pad n width #:optional (filler #\0))
  (let ((digits (number->string (abs n))))
    (string-append (if (negative? n) "-" "")
                   (string-pad digits (max width (string-length digits)) filler))))

(define (offset->string offset)
  (let ((minutes (quotient (abs offset) 60)))
    (if (zero? offset)
        "Z"
        (string-append (if (negative? offset) "-" "+")
                       (pad (quotient minutes 60) 2)
                       (pad (remainder minutes 60) 2)))))

;; The text for the directive ~LETTER, or #f if there is no such directive.
(define (directive->string letter date)
  (define (twelve-hour) (if (> (date-hour date) 12) (- (date-hour date) 12) (date-hour date)))
  (define (nanosecond) (floor (date-nanosecond date)))
  (define (second) (+ (date-second date) (quotient (nanosecond) one-second)))
  (define (week first-day)
    (let ((new-year (make-date 0 0 0 0 1 1 (date-year date) 0)))
      (- (date-week-number date first-day) (date-week-number new-year first-day))))
  (case letter
    ((#\~) "~")
    ((#\n) "\n")
    ((#\t) "\t")
    ((#\a) (abbreviate (date->string date "~A")))
    ((#\A) (list-ref day-names (date-week-day date)))
    ((#\b #\h) (abbreviate (date->string date "~B")))
    ((#\B) (list-ref month-names (- (date-month date) 1)))
    ((#\d) (pad (date-day date) 2))
    ((#\e) (pad (date-day date) 2 #\space))
    ((#\f) (let ((digits (string-trim-right (pad (remainder (nanosecond) one-second) 9) #\0)))
             (string-append (pad (second) 1) "." (if (string-null? digits) "0" digits))))
    ((#\H) (pad (date-hour date) 2))
    ((#\I) (pad (twelve-hour) 2))
    ((#\j) (pad (date-year-day date) 3))
    ((#\k) (pad (date-hour date) 2 #\space))
    ((#\l) (pad (twelve-hour) 2 #\space))
    ((#\m) (pad (date-month date) 2))
    ((#\M) (pad (date-minute date) 2))
    ((#\N) (pad (nanosecond) 9))
    ((#\p) (if (< (date-hour date) 12) "AM" "PM"))
    ((#\s) (pad (time-second (date->time-utc date)) 1))
    ((#\S) (pad (second) 2))
    ((#\U) (pad (week 0) 2))
    ((#\V) (pad (date-week-number date 1) 2))
    ((#\w) (pad (date-week-day date) 1))
    ((#\W) (pad (week 1) 2))
    ((#\y) (pad (remainder (abs (date-year date)) 100) 2))
    ((#\Y) (string-append (if (> (date-year date) 9999) "+" "") (pad (calendar-year date) 4)))
    ((#\z #\Z) (offset->string (date-zone-offset date)))
    ((#\c) (date->string date "~a ~b ~d ~3~z ~Y"))
    ((#\D #\x) (date->string date "~m/~d/~y"))
    ((#\r) (date->string date "~I:~M:~S ~p"))
    ((#\1) (date->string date "~Y-~m-~d"))
    ((#\2) (date->string date "~3~z"))
    ((#\3 #\T #\X) (date->string date "~H:~M:~S"))
    ((#\4) (date->string date "~5~z"))
    ((#\5) (date->string date "~1T~3"))
    (else #f)))

(define* (date->string date #:optional (template "~c"))
  "DATE as text, by the ~ directives in TEMPLATE."
  (let next ((rest (string->list template)) (pieces '()))
    (cond ((null? rest) (string-concatenate-reverse pieces))
          ((not (char=? (car rest) #\~)) (next (cdr rest) (cons (string (car rest)) pieces)))
          ((and (pair? (cdr rest)) (directive->string (cadr rest) date))
           => (lambda (text) (next (cddr rest) (cons text pieces))))
          (else (fail 'date->string 'bad-date-format-string template)))))

;;; Reading dates

(define (string->date input template)
  "The date that INPUT spells, by the ~ directives in TEMPLATE."
  (define position 0)
  (define fields '((#\N . 0) (#\S . 0) (#\M . 0) (#\H . 0)))
  (define (mismatch) (fail 'string->date 'bad-date-format-string template))
  (define (store! letter value) (set! fields (acons letter value fields)))
  (define (field letter) (or (assv-ref fields letter) (mismatch)))
  (define (digit? char) (char<=? #\0 char #\9))

  (define (take-char! wanted)
    (and (< position (string-length input))
         (char=? (string-ref input position) wanted)
         (begin (set! position (+ position 1)) #t)))
  (define (skip-to! accept?)
    (set! position (or (string-index input accept? position) (mismatch))))
  (define (take-run! accept? longest)
    (let* ((start position)
           (limit (min (+ start longest) (string-length input))))
      (set! position (or (string-skip input accept? start limit) limit))
      (substring input start position)))
  (define (take-number! longest)
    (or (string->number (take-run! digit? longest)) (mismatch)))
  (define (take-padded-number!)
    (take-number! (if (string-null? (take-run! (negate digit?) 1)) 2 1)))

  ;; The position of the next word among NAMES, from 1.
  (define (take-name! names)
    (skip-to! char-alphabetic?)
    (let ((tail (member (take-run! char-alphabetic? (string-length input)) names)))
      (if tail (- (length names) (length tail) -1) (mismatch))))
  (define (take-nanoseconds!)
    (skip-to! digit?)
    (string->number (string-pad-right (take-run! digit? 9) 9 #\0)))
  (define (take-nearby-year!)
    (let ((earliest (- (date-year (current-date)) 49)))
      (+ earliest (modulo (- (take-padded-number!) earliest) 100))))
  (define (take-offset!)
    (skip-to! (lambda (char) (string-index "Zz+-" char)))
    (if (or (take-char! #\Z) (take-char! #\z))
        0
        (let* ((sign (cond ((take-char! #\+) 1) ((take-char! #\-) -1) (else (mismatch))))
               (hours (take-number! 2)))
          (take-char! #\:)
          (* sign 60 (+ (* 60 hours) (take-number! 2))))))

  (define (take-directive! letter)
    (case letter
      ((#\~) (or (take-char! #\~) (mismatch)))
      ((#\a) (take-name! (map abbreviate day-names)))
      ((#\A) (take-name! day-names))
      ((#\b #\h) (store! #\m (take-name! (map abbreviate month-names))))
      ((#\B) (store! #\m (take-name! month-names)))
      ((#\d #\H #\m #\M #\S) (skip-to! digit?) (store! letter (take-number! 2)))
      ((#\e) (store! #\d (take-padded-number!)))
      ((#\k) (store! #\H (take-padded-number!)))
      ((#\N) (store! #\N (take-nanoseconds!)))
      ((#\y) (store! #\Y (take-nearby-year!)))
      ((#\Y) (skip-to! digit?) (store! #\Y (take-number! 4)))
      ((#\z) (store! #\z (take-offset!)))
      (else (mismatch))))
  (define (date-at offset)
    (apply make-date (append (map field (string->list "NSMHdmY")) (list offset))))
  (define (offset-near guess)
    (local-offset (date->instant (date-at guess))))

  (let next ((rest (string->list template)))
    (cond ((null? rest))
          ((and (char=? (car rest) #\~) (pair? (cdr rest)))
           (take-directive! (cadr rest))
           (next (cddr rest)))
          ((take-char! (car rest)) (next (cdr rest)))
          (else (mismatch))))
  (date-at (or (assv-ref fields #\z) (offset-near (offset-near 0)))))
