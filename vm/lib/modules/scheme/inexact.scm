;;; R7RS: inexact numbers.

(define-module (scheme inexact)
  #:re-export (acos asin atan cos exp sin sqrt tan (inexact->exact . exact)
               (exact->inexact . inexact) ($r7rs:finite? . finite?) ($r7rs:log . log)
               ($r7rs:nan? . nan?)))
