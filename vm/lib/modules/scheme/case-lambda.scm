;;; R7RS: procedures of variable arity.

(define-module (scheme case-lambda)
  #:re-export (case-lambda))
