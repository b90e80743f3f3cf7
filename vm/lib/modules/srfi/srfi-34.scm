;;; SRFI 34: exception handling.

(define-module (srfi srfi-34)
  #:re-export (with-exception-handler guard)
  #:re-export-and-replace (($raise . raise)))
