;;; The flag for summer time says which offset a time of day is in.
(include "helpers.scm")

(define (at month day hour summer zone)
  (strftime "%H:%M %Z" (cdr (mktime (vector 0 30 hour day month 123 0 0 summer 0 #f) zone))))

(define zone "EST5EDT,M3.2.0,M11.1.0")
(check "winter" (map (lambda (summer) (at 0 15 12 summer zone)) '(-1 0 1)))
(check "skipped" (map (lambda (summer) (at 2 12 2 summer zone)) '(-1 0 1)))
(check "repeated" (map (lambda (summer) (at 10 5 1 summer zone)) '(0 1)))
(check "no summer at all" (at 0 15 12 1 "UTC0"))
