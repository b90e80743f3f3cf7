;;; Record types. Each procedure here returns a small closure, which callers inline.

;; From the uid of each type that has one to the type.
(define prefab-record-types (make-hash-table))

(define* (make-record-type name fields #:optional printer
                           #:key parent uid extensible? allow-duplicate-field-names? opaque?)
  (define (field-name field)
    (cond ((symbol? field) field)
          ((and (list? field) (= (length field) 2) (memq (car field) '(mutable immutable)))
           (cadr field))
          (else (error "bad field declaration" field))))
  (define (mutable-bits fields)
    (cond ((null? fields) 0)
          ((and (pair? (car fields)) (eq? (caar fields) 'immutable))
           (* 2 (mutable-bits (cdr fields))))
          (else (+ 1 (* 2 (mutable-bits (cdr fields)))))))
  (when (and parent (not (record-type-extensible? parent)))
    (error "parent type is final" parent))
  (when (and uid (not (symbol? uid)))
    (error "the uid of a record type is not a symbol" uid))
  (let* ((inherited (if parent (record-type-fields parent) '()))
         (names (append inherited (map field-name fields))))
    (unless allow-duplicate-field-names?
      (let check ((names names))
        (unless (null? names)
          (when (memq (car names) (cdr names))
            (error "duplicate field" (car names)))
          (check (cdr names)))))
    (let ((type ($make-record-type
                 (if (string? name) (string->symbol name) name)
                 (list->vector names)
                 parent
                 printer
                 (list (cons 'extensible? extensible?)
                       (cons 'opaque? (or opaque? (and parent (record-type-opaque? parent))))
                       (cons 'uid uid)
                       (cons 'mutable (+ (if parent (record-type-mutable-fields parent) 0)
                                         (ash (mutable-bits fields) (length inherited))))))))
      (if uid ($intern-record-type uid type) type))))

(define ($intern-record-type uid type)
  (define (shape type)
    (map (lambda (aspect) (aspect type))
         (list record-type-name record-type-parent record-type-fields record-type-mutable-fields
               record-type-extensible? record-type-opaque?)))
  (let ((known (hashq-ref prefab-record-types uid)))
    (cond ((not known) (hashq-set! prefab-record-types uid type) type)
          ((equal? (shape known) (shape type)) known)
          (else (error "prefab record type declaration incompatible with previous" known)))))

(define ($set-record-type-property! type key value)
  (let ((properties (record-type-properties type)))
    (cond ((assq key properties) => (lambda (entry) (set-cdr! entry value)))
          (else (set-cdr! properties (acons key value (cdr properties)))))))

(define (record-type-mutable-fields type)
  "An integer in which bit N is set if field N of TYPE is mutable."
  (assq-ref (record-type-properties type) 'mutable))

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

(define* (record-constructor type
                             #:optional (names (assq-ref (record-type-properties type) 'arguments)))
  (if names ($partial-constructor type names) ($full-constructor type)))

;; A constructor that takes only the fields NAMES, and leaves the others #f.
(define ($partial-constructor type names)
  (let ((indices (map (lambda (name) ($field-index type name)) names)))
    (lambda fields
      (unless (= (length fields) (length indices))
        (scm-error 'wrong-number-of-args #f "Wrong number of arguments to the constructor of ~A"
                   (list (record-type-name type)) #f))
      (let ((record (apply $make-record type (map (const #f) (record-type-fields type)))))
        (for-each (lambda (index value) (struct-set! record index value)) indices fields)
        record))))

(define ($full-constructor type)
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
    ($expected 'record-predicate "record type" type))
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
    (unless (logbit? index (record-type-mutable-fields type))
      (error "field is immutable" field type))
    (lambda (record value) ($record-set! type index record value))))

;; The type that define-record-type makes. ARGUMENTS are the fields that its constructor takes.
(define ($declared-record-type name fields arguments)
  (let ((type (make-record-type name fields)))
    (unless (equal? arguments fields)
      ($set-record-type-property! type 'arguments arguments))
    type))

;; The expansion of define-record-type. Each procedure closes over the type, which makes that a
;; constant wherever the procedure is inlined. If FUNCTIONAL?, a setter returns a changed copy.
(define ($record-definitions form functional?)
  (define (complain message part)
    (syntax-violation 'define-record-type message form part))
  (define (field-name field)
    (syntax-case field ()
      ((name . _) (identifier? #'name) #'name)
      (name (identifier? #'name) #'name)
      (_ (complain "invalid field spec" field))))
  (define (same-name? a b)
    (eq? (syntax->datum a) (syntax->datum b)))
  (syntax-case form ()
    ((_ type-name constructor predicate field ...)
     (identifier? #'type-name)
     (let ((names (map field-name #'(field ...))))
       (define (procedure name parameters body)
         #`(define #,name
             (let ((type type-name))
               (let ((#,name (lambda #,parameters #,body)))
                 #,name))))
       (define (construct name parameters)
         (define (value-of field)
           (or-map (lambda (parameter) (and (same-name? parameter field) parameter)) parameters))
         (for-each (lambda (parameter)
                     (unless (or-map (lambda (name) (same-name? name parameter)) names)
                       (complain "unknown field in constructor spec" parameter)))
                   parameters)
         (list (procedure name parameters #`($make-record type #,@(map value-of names)))))
       (define (field-procedures field index)
         (define (getter name)
           (procedure name #'(record) #`($record-ref type #,index record)))
         (define (setter name)
           (procedure name #'(record value)
                      (if functional?
                          #`($record-with type #,index record value)
                          #`($record-set! type #,index record value))))
         (syntax-case field ()
           ((_ get set) (and-map identifier? #'(get set)) (list (getter #'get) (setter #'set)))
           ((_ get) (identifier? #'get) (list (getter #'get)))
           ((_) '())
           ((_ . _) (complain "invalid field spec" field))
           (_ '())))
       #`(begin
           (define type-name
             ($declared-record-type 'type-name '#,names
                                    '#,(syntax-case #'constructor ()
                                         ((_ . arguments) #'arguments)
                                         (_ names))))
           #,@(syntax-case #'constructor ()
                (#f '())
                (name (identifier? #'name) (construct #'name names))
                ((name parameter ...)
                 (and-map identifier? #'(name parameter ...))
                 (construct #'name #'(parameter ...)))
                (_ (complain "invalid constructor spec" #'constructor)))
           #,@(syntax-case #'predicate ()
                (#f '())
                (name (identifier? #'name)
                      (list (procedure #'name #'(value) #'($record? type value))))
                (_ (complain "invalid predicate" #'predicate)))
           #,@(apply append (map field-procedures #'(field ...) (iota (length names)))))))
    (_ (complain "invalid record definition syntax" #f))))

;; A copy of RECORD in which one field is VALUE.
(define ($record-with type index record value)
  ($record-ref type index record)
  (let* ((own-type (record-type-descriptor record))
         (fields (map (lambda (at) (if (= at index) value (struct-ref record at)))
                      (iota (length (record-type-fields own-type))))))
    (apply $make-record own-type fields)))
