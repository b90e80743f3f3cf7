;;; SRFI 9: defining record types.

(define-module (srfi srfi-9)
  #:export (define-record-type))

(define-syntax define-record-type
  (lambda (form) ($record-definitions form #f)))
