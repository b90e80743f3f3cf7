;;; SRFI 28: basic format strings.

(define-module (srfi srfi-28)
  #:replace (format))

(define (format template . arguments)
  "TEMPLATE with each ~a displaying one of ARGUMENTS, and each ~s writing one."
  (apply simple-format #f template arguments))
