;;; R6RS: the process.

(define-module (rnrs programs)
  #:re-export (command-line exit))
