;;; SRFI 98: environment variables.

(define-module (srfi srfi-98)
  #:re-export ((getenv . get-environment-variable)))
