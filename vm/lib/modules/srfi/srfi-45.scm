;;; SRFI 45: lazy algorithms that run in constant space.

(define-module (srfi srfi-45)
  #:re-export-and-replace (delay force promise?)
  #:export (lazy eager))

(define-syntax-rule (lazy expression)
  ($make-promise 'lazy (lambda () expression)))

(define (eager value)
  ($make-promise 'ready value))
