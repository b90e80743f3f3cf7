;;; Record types. Each procedure here returns a small closure, which callers inline.

(define* (make-record-type name fields #:optional printer
                           #:key parent uid extensible? allow-duplicate-field-names? opaque?)
  (define (field-name field)
    (cond ((symbol? field) field)
          ((and (list? field) (= (length field) 2) (memq (car field) '(mutable immutable)))
           (cadr field))
          (else (error "bad field declaration" field))))
  (define (immutable? field)
    (and (pair? field) (eq? (car field) 'immutable)))
  (when (and parent (not (record-type-extensible? parent)))
    (error "parent type is final" parent))
  (let ((names (append (if parent (record-type-fields parent) '()) (map field-name fields))))
    (unless allow-duplicate-field-names?
      (let check ((names names))
        (unless (null? names)
          (when (memq (car names) (cdr names))
            (error "duplicate field" (car names)))
          (check (cdr names)))))
    ($make-record-type
     (if (string? name) (string->symbol name) name)
     (list->vector names)
     parent
     printer
     `((extensible? . ,extensible?)
       (opaque? . ,opaque?)
       (uid . ,uid)
       (immutable ,@(if parent ($immutable-fields parent) '())
                  ,@(map field-name (filter immutable? fields)))))))

(define ($immutable-fields type)
  (assq-ref (record-type-properties type) 'immutable))

(define (record-type-extensible? type)
  (assq-ref (record-type-properties type) 'extensible?))

(define (record-type-opaque? type)
  (assq-ref (record-type-properties type) 'opaque?))

(define (record-type-uid type)
  (assq-ref (record-type-properties type) 'uid))

(define (record-type-parent type)
  (let ((parents (record-type-parents type)))
    (and (> (vector-length parents) 0)
         (vector-ref parents (- (vector-length parents) 1)))))

(define (record-constructor type)
  (case (length (record-type-fields type))
    ((0) (lambda () ($make-record type)))
    ((1) (lambda (a) ($make-record type a)))
    ((2) (lambda (a b) ($make-record type a b)))
    ((3) (lambda (a b c) ($make-record type a b c)))
    ((4) (lambda (a b c d) ($make-record type a b c d)))
    (else (lambda fields (apply $make-record type fields)))))

(define (record-type-constructor type)
  (record-constructor type))

(define (record-predicate type)
  (unless (record-type? type)
    ($wrong-type "record-predicate" "record type" type))
  (lambda (value) ($record? type value)))

;; FIELD is a name or an index. A type's own field hides an inherited one of the same name.
(define ($field-index type field)
  (let ((names (record-type-fields type)))
    (cond ((and (exact-integer? field) (< -1 field (length names))) field)
          ((memq field (reverse names)) => (lambda (tail) (- (length tail) 1)))
          (else (error "no such field in record type" field type)))))

(define (record-accessor type field)
  (let ((index ($field-index type field)))
    (lambda (record) ($record-ref type index record))))

(define (record-modifier type field)
  (let ((index ($field-index type field)))
    (when (memq (list-ref (record-type-fields type) index) ($immutable-fields type))
      (error "field is immutable" field type))
    (lambda (record value) ($record-set! type index record value))))

(define (make-struct/no-tail type . fields)
  (let ((missing (- (length (record-type-fields type)) (length fields))))
    (apply $make-record type (append fields (make-list (max missing 0) #f)))))
