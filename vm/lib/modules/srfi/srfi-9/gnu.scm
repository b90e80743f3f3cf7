;;; Guile's additions to SRFI 9: printers, and records that are copied rather than changed.

(define-module (srfi srfi-9 gnu)
  #:re-export (($set-record-type-printer! . set-record-type-printer!))
  #:export (define-immutable-record-type set-field set-fields))

(define-syntax define-immutable-record-type
  (lambda (form) ($record-definitions form #t)))

;; A getter is an ordinary procedure, so the field it reads is found by showing it a record whose
;; fields hold their own indices.
(define (index-read-by getter type)
  (getter (apply $make-record type (iota (length (record-type-fields type))))))

(define (with-field record getters value)
  (if (null? getters)
      value
      (let* ((getter (car getters))
             (inner (with-field (getter record) (cdr getters) value))
             (type (record-type-descriptor record)))
        ($record-with type (index-read-by getter type) record inner))))

(define-syntax-rule (set-field record (getter more ...) value)
  (with-field record (list getter more ...) value))

(define-syntax set-fields
  (syntax-rules ()
    ((_ record) record)
    ((_ record (path value) more ...) (set-fields (set-field record path value) more ...))))
