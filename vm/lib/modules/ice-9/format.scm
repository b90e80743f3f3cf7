;;; Formatted output. The default environment has the same procedure.

(define-module (ice-9 format)
  #:re-export-and-replace (format))
