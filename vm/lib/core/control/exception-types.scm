;;; Exception objects: records of types that descend from &exception, and compounds of those.

(define &exception (make-record-type '&exception '() #:extensible? #t))

(define &compound-exception (make-record-type '&compound-exception '((immutable components))))

(define (exception-type? value)
  (and (record-type? value) (record-type-has-parent? value &exception)))

(define (make-exception-type name parent fields)
  (unless (exception-type? parent)
    (error "parent is not an exception type" parent))
  (make-record-type name fields #:parent parent #:extensible? #t))

(define (exception? value)
  (or ($record? &exception value) ($record? &compound-exception value)))

(define (simple-exceptions exception)
  (cond (($record? &compound-exception exception) (struct-ref exception 0))
        (($record? &exception exception) (list exception))
        (else (error "not an exception" exception))))

(define (make-exception . exceptions)
  (let ((parts (apply append (map simple-exceptions exceptions))))
    (if (and (pair? parts) (null? (cdr parts)))
        (car parts)
        ($make-record &compound-exception parts))))

;; The first part of VALUE that is of TYPE, or #f.
(define ($exception-part type value)
  (if ($record? &compound-exception value)
      (or-map (lambda (part) (and ($record? type part) part)) (struct-ref value 0))
      (and ($record? type value) value)))

(define (exception-predicate type)
  (unless (record-type? type)
    ($expected 'exception-predicate "exception type" type))
  (lambda (value) (and ($exception-part type value) #t)))

(define (exception-accessor type accessor)
  (lambda (exception)
    (accessor (or ($exception-part type exception)
                  (error "object is not an exception of the right type" exception type)))))

(define &error (make-exception-type '&error &exception '()))
(define &programming-error (make-exception-type '&programming-error &error '()))
(define &non-continuable (make-exception-type '&non-continuable &programming-error '()))
(define &quit-exception (make-exception-type '&quit-exception &exception '(code)))

(define (exception-kind value)
  (let ((part ($exception-part $&kind-and-args value)))
    (if part (struct-ref part 0) '%exception)))

(define (exception-args value)
  (let ((part ($exception-part $&kind-and-args value)))
    (if part (struct-ref part 1) (list value))))

(define (make-exception-from-throw key arguments)
  ($make-record &compound-exception
                `(,@($classify-throw key arguments)
                  ,($make-record $&kind-and-args key arguments))))

;; The simple exceptions that say what a throw means.
(define ($classify-throw key arguments)
  (define (details)
    (if (and (>= (length arguments) 3) (string? (cadr arguments)))
        (list ($make-record &origin (car arguments))
              ($make-record &message (cadr arguments))
              ($make-record &irritants (or (caddr arguments) '())))
        (list ($make-record &irritants arguments))))
  (define (of-type type)
    (cons ($make-record type) (details)))
  (case key
    ((quit) (list ($make-record &quit-exception ($exit-status arguments))
                  ($make-record &irritants arguments)))
    ((syntax-error)
     (if (= (length arguments) 5)
         (list ($make-record &syntax (list-ref arguments 3) (list-ref arguments 4))
               ($make-record &origin (car arguments))
               ($make-record &message (cadr arguments)))
         (cons ($make-record &syntax #f #f) (details))))
    ((wrong-type-arg wrong-number-of-args out-of-range keyword-argument-error
      regular-expression-syntax)
     (of-type &assertion-failure))
    ((unbound-variable) (of-type &undefined-variable))
    ((read-error) (of-type &lexical))
    ((numerical-overflow memory-allocation-error) (of-type &implementation-restriction))
    ((system-error getaddrinfo-error host-not-found) (of-type &external-error))
    (else (of-type &error))))

(in-module (ice-9 exceptions))

(define $&kind-and-args
  (make-exception-type '&exception-with-kind-and-args &exception '(kind args)))
(define &warning (make-exception-type '&warning &exception '()))
(define &message (make-exception-type '&message &exception '(message)))
(define &irritants (make-exception-type '&irritants &exception '(irritants)))
(define &origin (make-exception-type '&origin &exception '(origin)))
(define &external-error (make-exception-type '&external-error &error '()))
(define &assertion-failure (make-exception-type '&assertion-failure &programming-error '()))
(define &lexical (make-exception-type '&lexical &programming-error '()))
(define &syntax (make-exception-type '&syntax &programming-error '(form subform)))
(define &undefined-variable (make-exception-type '&undefined-variable &programming-error '()))
(define &implementation-restriction
  (make-exception-type '&implementation-restriction &programming-error '()))
