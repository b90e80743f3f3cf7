;;; Evaluating code in a lexical environment that was captured at run time.

(define-module (ice-9 local-eval)
  #:re-export (local-eval ($the-environment . the-environment))
  #:export (local-compile))

(define* (local-compile form environment #:key opts)
  "Evaluates FORM in ENVIRONMENT. All code is compiled, so the options have no effect."
  (local-eval form environment))
