;;; R6RS: what it dropped from R5RS.

(define-module (rnrs r5rs)
  #:use-module ((scheme r5rs) #:select (null-environment scheme-report-environment))
  #:re-export (exact->inexact inexact->exact quotient remainder modulo delay force
               null-environment scheme-report-environment))
