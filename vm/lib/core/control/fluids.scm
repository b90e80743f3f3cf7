;;; Binding fluids, and the parameters and dynamic states that are built on them.

(define (with-fluids* fluids new-values thunk)
  (unless (= (length fluids) (length new-values))
    (scm-error 'out-of-range "with-fluids*" "Argument 2 out of range: ~S"
               (list new-values) (list new-values)))
  (let bind ((fluids fluids) (new-values new-values))
    (cond ((null? fluids) (thunk))
          ((null? (cdr fluids)) (with-fluid* (car fluids) (car new-values) thunk))
          (else (with-fluid* (car fluids) (car new-values)
                  (lambda () (bind (cdr fluids) (cdr new-values))))))))

(define-syntax with-fluids
  (syntax-rules ()
    ((_ ((fluid value)) body more ...)
     (with-fluid* fluid value (lambda () body more ...)))
    ((_ ((fluid value) ...) body more ...)
     (with-fluids* (list fluid ...) (list value ...) (lambda () body more ...)))))

;; A parameter's data is a pair of its fluid and its converter.
(define $call-parameter
  (case-lambda
    ((data) (fluid-ref (car data)))
    ((data value)
     (let ((previous (fluid-ref (car data))))
       (fluid-set! (car data) ((cdr data) value))
       previous))))

(define* (fluid->parameter fluid #:optional (converter #f))
  (when converter
    (fluid-set! fluid (converter (fluid-ref fluid))))
  ($make-applicable $call-parameter 'parameter (cons fluid (or converter values)) #t))

(define* (make-parameter value #:optional (converter values))
  ($make-applicable $call-parameter 'parameter (cons (make-fluid (converter value)) converter) #t))

;; Every parameter takes a new value as its argument.
(define* (make-mutable-parameter value #:optional (converter values))
  (make-parameter value converter))

(define (parameter? value)
  (pair? ($applicable-data value 'parameter)))

(define ($parameter-data parameter)
  (or ($applicable-data parameter 'parameter)
      (scm-error 'wrong-type-arg "parameterize" "Not a parameter: ~S" (list parameter) #f)))

(define (parameter-fluid parameter)
  (car ($parameter-data parameter)))

(define (parameter-converter parameter)
  (cdr ($parameter-data parameter)))

(define ($with-parameter parameter value thunk)
  (let ((data ($parameter-data parameter)))
    (with-fluid* (car data) ((cdr data) value) thunk)))

(define ($with-parameters parameters new-values thunk)
  (with-fluids* (map parameter-fluid parameters)
                (map (lambda (parameter value) ((parameter-converter parameter) value))
                     parameters new-values)
                thunk))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value)) body more ...)
     ($with-parameter parameter value (lambda () body more ...)))
    ((_ ((parameter value) ...) body more ...)
     ($with-parameters (list parameter ...) (list value ...) (lambda () body more ...)))))

(define $dynamic-state (make-record-type 'dynamic-state '(changed-fluids)))

(define (current-dynamic-state)
  ($make-record $dynamic-state ($changed-fluids)))

(define (dynamic-state? value)
  ($record? $dynamic-state value))

;; What to bind so that every fluid has the value it had in STATE.
(define ($bindings-for state)
  (let ((wanted ($record-ref $dynamic-state 0 state)))
    (append (map (lambda (entry) (cons (car entry) ($fluid-default (car entry))))
                 (filter (lambda (entry) (not (assq (car entry) wanted))) ($changed-fluids)))
            wanted)))

(define (with-dynamic-state state thunk)
  (let ((bindings ($bindings-for state)))
    (with-fluids* (map car bindings) (map cdr bindings) thunk)))

(define (set-current-dynamic-state state)
  (let ((previous (current-dynamic-state)))
    (for-each (lambda (entry) (fluid-set! (car entry) (cdr entry))) ($bindings-for state))
    previous))
