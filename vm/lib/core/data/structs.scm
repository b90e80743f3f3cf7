;;; Guile's structs, on top of records. A vtable is a record type, and a plain struct is a record.
;;; A struct that is also a vtable or a procedure keeps its fields in a record of its own.

(define standard-vtable-fields "pwuhuhpwphuhuhuh")
(define vtable-index-layout 0)
(define vtable-index-printer 3)
(define vtable-offset-user 8)

(define (make-struct-layout fields)
  (let check ((letters (string->list fields)))
    (cond ((null? letters) (string->symbol fields))
          ((and (pair? (cdr letters))
                (memv (car letters) '(#\p #\u))
                (memv (cadr letters) '(#\w #\r #\h)))
           (check (cddr letters)))
          (else (scm-error 'misc-error "make-struct-layout" "bad field specification: ~S"
                           (list fields) #f)))))

;; MAKES is what instances are: records, procedures, accessors, or (vtables WHAT-THOSE-MAKE).
;; OWN-FIELDS is the record that holds the fields of the vtable itself, or #f.
(define ($make-vtable layout printer makes own-fields)
  (let ((count (quotient (string-length (symbol->string layout)) 2)))
    ($make-record-type 'struct
                       (list->vector (map (lambda (index) (string->symbol (number->string index)))
                                          (iota count)))
                       #f
                       printer
                       `((layout . ,layout) (makes . ,makes) (own-fields . ,own-fields)
                         (name . #f) (mutable . ,(- (ash 1 count) 1))))))

(define ($vtable-property vtable key)
  (assq-ref (record-type-properties vtable) key))

(define ($vtable-of-vtables makes)
  ($make-vtable (string->symbol standard-vtable-fields) #f (list 'vtables makes) #f))

(define <standard-vtable> ($vtable-of-vtables 'records))
(define <applicable-struct-vtable> ($vtable-of-vtables 'procedures))
(define <applicable-struct-with-setter-vtable> ($vtable-of-vtables 'accessors))
(define record-type-vtable ($vtable-of-vtables 'records))

(define* (make-vtable fields #:optional printer)
  (make-struct/no-tail <standard-vtable> (make-struct-layout fields) printer))

(define ($vtable-layout vtable)
  (or ($vtable-property vtable 'layout)
      (string->symbol (string-concatenate (map (const "pw") (record-type-fields vtable))))))

;; Hidden fields take no value from GIVEN. A field that gets none is #f, or 0 if it is unboxed.
(define ($initial-fields layout given)
  (let fill ((letters (string->list (symbol->string layout))) (given given))
    (cond ((null? letters) '())
          ((or (null? given) (eqv? (cadr letters) #\h))
           (cons (and (eqv? (car letters) #\u) 0) (fill (cddr letters) given)))
          (else (cons (car given) (fill (cddr letters) (cdr given)))))))

(define ($call-struct record . arguments)
  (apply (struct-ref record 0) arguments))

(define (make-struct/no-tail vtable . fields)
  (let ((record (apply $make-record vtable ($initial-fields ($vtable-layout vtable) fields)))
        (makes ($vtable-property vtable 'makes)))
    (cond ((memq makes '(procedures accessors))
           (let ((procedure ($make-applicable $call-struct 'struct record #t)))
             (if (eq? makes 'accessors)
                 (make-procedure-with-setter procedure
                                             (lambda arguments
                                               (apply (struct-ref record 1) arguments)))
                 procedure)))
          ((pair? makes)
           (let ((layout (struct-ref record vtable-index-layout)))
             ($make-vtable layout
                           (struct-ref record vtable-index-printer)
                           (if (string-prefix? standard-vtable-fields (symbol->string layout))
                               (list 'vtables 'records)
                               (cadr makes))
                           record)))
          (else record))))

;; The record that holds the fields of VALUE, or #f if that is not a struct.
(define ($struct-record value)
  (cond ((record? value) value)
        ((record-type? value)
         (or ($vtable-property value 'own-fields)
             (apply $make-record record-type-vtable
                    ($initial-fields ($vtable-layout record-type-vtable)
                                     (list ($vtable-layout value) ($record-type-printer value))))))
        ((procedure-with-setter? value) ($applicable-data (procedure value) 'struct))
        (else ($applicable-data value 'struct))))

(define ($expect-struct who value)
  (or ($struct-record value) ($expected who "struct" value)))

;; struct-ref and struct-set! call these for whatever is not a record.
(define ($special-struct-ref struct index)
  (struct-ref ($expect-struct 'struct-ref struct) index))

(define ($special-struct-set! struct index value)
  (struct-set! ($expect-struct 'struct-set! struct) index value)
  (when (and (record-type? struct) (= index vtable-index-printer))
    (set-record-type-printer! struct value)))

(define (struct? value)
  (and ($struct-record value) #t))

(define (struct-vtable? value)
  (record-type? value))

(define (struct-vtable struct)
  (record-type-descriptor ($expect-struct 'struct-vtable struct)))

(define (struct-layout struct)
  ($vtable-layout (struct-vtable struct)))

(define (struct-ref/unboxed struct index)
  (struct-ref struct index))

(define (struct-set!/unboxed struct index value)
  (unless (and (exact-integer? value) (<= 0 value #xffffffffffffffff))
    ($expected 'struct-set!/unboxed "unsigned integer" value))
  (struct-set! struct index value))

(define (struct-vtable-name vtable)
  (let ((entry (assq 'name (record-type-properties vtable))))
    (if entry (cdr entry) (record-type-name vtable))))

(define (set-struct-vtable-name! vtable name)
  (unless (symbol? name)
    ($expected 'set-struct-vtable-name! "symbol" name))
  ($set-record-type-property! vtable 'name name))
