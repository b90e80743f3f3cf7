;;; Evaluating code in a lexical environment that was captured at run time.

(define-module (ice-9 local-eval)
  #:re-export (local-eval (local-eval . local-compile) ($the-environment . the-environment)))
