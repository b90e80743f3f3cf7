;;; R6RS: evaluation.

(define-module (rnrs eval)
  #:re-export (eval environment))
