;;; R6RS: asking about records and their types.

(define-module (rnrs records inspection)
  #:re-export (record-type-name record-type-parent record-type-uid record-type-opaque?)
  #:export (record-rtd record-type-generative? record-type-sealed? record-type-field-names
            record-field-mutable?)
  #:replace ((transparent-record? . record?)))

(define (transparent-record? value)
  (and (record? value) (not (record-type-opaque? (record-type-descriptor value)))))

(define (record-rtd record)
  (unless (transparent-record? record)
    (assertion-violation 'record-rtd "not a record, or an opaque one" record))
  (record-type-descriptor record))

(define (record-type-generative? type)
  (not (record-type-uid type)))

(define (record-type-sealed? type)
  (not (record-type-extensible? type)))

(define (inherited-count type)
  (let ((parent (record-type-parent type)))
    (if parent (length (record-type-fields parent)) 0)))

(define (record-type-field-names type)
  (list->vector (list-tail (record-type-fields type) (inherited-count type))))

(define (record-field-mutable? type index)
  (unless (< -1 index (vector-length (record-type-field-names type)))
    (assertion-violation 'record-field-mutable? "no such field" type index))
  (logbit? (+ (inherited-count type) index) (record-type-mutable-fields type)))
