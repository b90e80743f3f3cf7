;;; R7RS: evaluation.

(define-module (scheme eval)
  #:re-export (eval))
