;;; Curried definitions. Every form of define accepts them already.

(define-module (ice-9 curried-definitions)
  #:use-module (ice-9 optargs)
  #:re-export-and-replace (define define* define-public define*-public))
