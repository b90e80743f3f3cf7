;;; Guile's additions to SRFI 9: printers, and records that are copied rather than changed.

(define-module (srfi srfi-9 gnu)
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

(define-syntax-rule (set-field record path value)
  (set-fields record (path value)))

;; Two changes clash if the path of one leads through the field that the other replaces.
(define (check-paths form paths)
  (define (clash? a b)
    (or (null? a) (null? b) (and (free-identifier=? (car a) (car b)) (clash? (cdr a) (cdr b)))))
  (unless (null? paths)
    (for-each (lambda (other)
                (when (clash? (car paths) other)
                  (syntax-violation 'set-fields
                                    (if (= (length other) (length (car paths)))
                                        "duplicate field path"
                                        "one field path is a prefix of another")
                                    form other)))
              (cdr paths))
    (check-paths form (cdr paths))))

(define-syntax set-fields
  (lambda (form)
    (syntax-case form ()
      ((_ record ((getter ...) value) ...)
       (and-map identifier? #'(getter ... ...))
       (begin
         (check-paths form #'((getter ...) ...))
         #'(let* ((copy record) (copy (with-field copy (list getter ...) value)) ...)
             copy))))))
