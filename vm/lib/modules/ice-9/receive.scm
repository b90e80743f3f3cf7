;;; Binding multiple values.

(define-module (ice-9 receive)
  #:export (receive))

(cond-expand-provide (current-module) '(srfi-8))

(define-syntax-rule (receive formals expression body ...)
  "Binds FORMALS, as lambda would, to the values of EXPRESSION."
  (call-with-values (lambda () expression)
    (lambda formals body ...)))
