;;; SRFI 16: procedures of variable arity.

(define-module (srfi srfi-16)
  #:re-export (case-lambda))
