;;; R6RS: defining record types. The name of a record is a variable that holds its type.

(define-module (rnrs records syntactic)
  #:use-module (rnrs records procedural)
  #:export (define-record-type record-type-descriptor record-constructor-descriptor
            fields mutable immutable parent protocol sealed opaque nongenerative parent-rtd))

;; The keywords have bindings so that they can be renamed. They are not macros, because they are
;; common words, and a program may use one above its own definition of it.
(define-syntax-rule (define-keywords name ...)
  (begin (define name 'name) ...))

(define-keywords fields mutable immutable parent protocol sealed opaque nongenerative parent-rtd)

;; A type keeps the descriptor of its constructor among its properties.
(define (describe-constructor! type parent-descriptor procedure)
  ($set-record-type-property! type 'constructor
                              (make-record-constructor-descriptor type parent-descriptor procedure))
  type)

(define (constructor-descriptor type)
  (or (assq-ref (record-type-properties type) 'constructor)
      (make-record-constructor-descriptor type #f #f)))

(define-syntax-rule (record-type-descriptor name)
  name)

(define-syntax-rule (record-constructor-descriptor name)
  (constructor-descriptor name))

(define (derived-name context . parts)
  (datum->syntax context (apply symbol-append (syntax->datum parts))))

(define (is? syntax symbol)
  (eq? ($keyword-name syntax) symbol))

;; The field SPECIFICATION of the record NAME, as (FIELD ACCESSOR MUTATOR), the last perhaps #f.
(define (parse-field form name specification)
  (define (accessor field) (derived-name name name '- field))
  (syntax-case specification ()
    (field (identifier? #'field) (list #'field (accessor #'field) #f))
    ((kind field) (is? #'kind 'immutable) (list #'field (accessor #'field) #f))
    ((kind field get) (is? #'kind 'immutable) (list #'field #'get #f))
    ((kind field)
     (is? #'kind 'mutable)
     (list #'field (accessor #'field) (derived-name name name '- #'field '-set!)))
    ((kind field get set) (is? #'kind 'mutable) (list #'field #'get #'set))
    (_ (syntax-violation 'define-record-type "invalid field specifier" form specification))))

;; An association list from the keyword of each of CLAUSES to the rest of it.
(define (parse-clauses form clauses)
  (define (fits? keyword count)
    (case keyword
      ((fields) #t)
      ((parent protocol sealed opaque) (= count 1))
      ((nongenerative) (<= count 1))
      ((parent-rtd) (= count 2))
      (else #f)))
  (define (excluded? keyword parsed)
    (or (assq keyword parsed)
        (case keyword
          ((parent) (assq 'parent-rtd parsed))
          ((parent-rtd) (assq 'parent parsed))
          (else #f))))
  (fold (lambda (clause parsed)
           (syntax-case clause ()
             ((keyword part ...)
              (and (fits? ($keyword-name #'keyword) (length #'(part ...)))
                   (not (excluded? ($keyword-name #'keyword) parsed)))
              (acons ($keyword-name #'keyword) #'(part ...) parsed))
             (_ (syntax-violation 'define-record-type "invalid or repeated clause" form clause))))
         '()
         clauses))

(define (expand-record form name constructor predicate clauses)
  (define (part keyword)
    (let ((parts (assq-ref clauses keyword)))
      (and (pair? parts) (car parts))))
  (define (field-procedures field index)
    (cons #`(define #,(cadr field) (record-accessor #,name #,index))
          (if (caddr field)
              (list #`(define #,(caddr field) (record-mutator #,name #,index)))
              '())))
  (let ((own-fields (map (lambda (field) (parse-field form name field))
                         (or (assq-ref clauses 'fields) '())))
        (uid (and (assq 'nongenerative clauses)
                  (or (part 'nongenerative) (datum->syntax name (gensym "record"))))))
    #`(begin
        (define #,name
          (describe-constructor!
           (make-record-type-descriptor
            '#,name #,(or (part 'parent) (part 'parent-rtd)) '#,uid
            #,(part 'sealed) #,(part 'opaque)
            '#(#,@(map (lambda (field) (list (if (caddr field) #'mutable #'immutable) (car field)))
                       own-fields)))
           #,(cond ((part 'parent) #`(constructor-descriptor #,(part 'parent)))
                   ((assq-ref clauses 'parent-rtd) => cadr)
                   (else #f))
           #,(part 'protocol)))
        (define #,constructor (record-constructor (constructor-descriptor #,name)))
        (define #,predicate (record-predicate #,name))
        #,@(append-map field-procedures own-fields (iota (length own-fields))))))

(define-syntax define-record-type
  (lambda (form)
    (syntax-case form ()
      ((_ (name constructor predicate) clause ...)
       (and-map identifier? #'(name constructor predicate))
       (expand-record form #'name #'constructor #'predicate (parse-clauses form #'(clause ...))))
      ((_ name clause ...)
       (identifier? #'name)
       (expand-record form #'name
                      (derived-name #'name 'make- #'name) (derived-name #'name #'name '?)
                      (parse-clauses form #'(clause ...)))))))
