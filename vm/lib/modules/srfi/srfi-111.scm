;;; SRFI 111: boxes.

(define-module (srfi srfi-111)
  #:export (box box? unbox set-box!))

(define <box> (make-record-type 'box '(value)))

(define box (record-constructor <box>))
(define box? (record-predicate <box>))
(define unbox (record-accessor <box> 'value))
(define set-box! (record-modifier <box> 'value))
