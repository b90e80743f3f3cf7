;;; R6RS: exceptions.

(define-module (rnrs exceptions)
  #:re-export (with-exception-handler guard ($raise . raise) raise-continuable))
