;;; R6RS: record types as values. They are the same types that make-record-type makes.

(define-module (rnrs records procedural)
  #:re-export ((record-type? . record-type-descriptor?) record-predicate)
  #:export (make-record-type-descriptor make-record-constructor-descriptor record-mutator)
  #:replace ((constructor . record-constructor) (accessor . record-accessor)))

(define (make-record-type-descriptor name parent uid sealed? opaque? fields)
  (when (and parent (not (record-type-extensible? parent)))
    (assertion-violation 'make-record-type-descriptor "the parent is sealed" parent))
  (make-record-type name (vector->list fields)
                    #:parent parent #:uid uid #:extensible? (not sealed?) #:opaque? opaque?
                    #:allow-duplicate-field-names? #t))

(define (field-count type)
  (if type (length (record-type-fields type)) 0))

;; INDEX counts only the type's own fields.
(define (field-position who type index)
  (let ((position (+ (field-count (record-type-parent type)) index)))
    (unless (and (>= index 0) (< position (field-count type)))
      (assertion-violation who "no such field" type index))
    position))

(define (accessor type index)
  (record-accessor type (field-position 'record-accessor type index)))

(define (record-mutator type index)
  (let ((position (field-position 'record-mutator type index)))
    (unless (logbit? position (record-type-mutable-fields type))
      (assertion-violation 'record-mutator "the field is immutable" type index))
    (record-modifier type position)))

(define descriptor (make-record-type 'record-constructor-descriptor '(type parent protocol)))
(define descriptor-type (record-accessor descriptor 'type))
(define descriptor-parent (record-accessor descriptor 'parent))
(define descriptor-protocol (record-accessor descriptor 'protocol))

(define (make-record-constructor-descriptor type parent protocol)
  (let ((parent-type (record-type-parent type)))
    (when (and parent (not (eq? (descriptor-type parent) parent-type)))
      (assertion-violation 'make-record-constructor-descriptor
                            "the descriptor is not of the parent type" type parent))
    ($make-record descriptor
                  type
                  (or parent
                      (and parent-type (make-record-constructor-descriptor parent-type #f #f)))
                  protocol)))

;; The constructor that DESCRIPTOR describes, except that it ends by calling FINISH on the fields.
;; One without a protocol takes every field as it is, whatever protocols its ancestors have.
(define (constructor-calling descriptor finish)
  (let ((type (descriptor-type descriptor))
        (parent (descriptor-parent descriptor))
        (protocol (descriptor-protocol descriptor)))
    (define (extend . parent-arguments)
      (lambda own-fields
        (apply (constructor-calling parent
                                    (lambda inherited (apply finish (append inherited own-fields))))
               parent-arguments)))
    (if protocol (protocol (if parent extend finish)) finish)))

(define (constructor descriptor)
  (constructor-calling descriptor (record-constructor (descriptor-type descriptor))))
