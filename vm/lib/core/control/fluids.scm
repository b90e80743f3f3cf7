;;; Binding fluids, and the parameters and dynamic states that are built on them.

(define (with-fluid* fluid value thunk)
  "Call THUNK with FLUID bound to VALUE."
  ($unpack ($in-binding fluid value thunk)))

(define (with-fluids* fluids new-values thunk)
  (unless (= (length fluids) (length new-values))
    (scm-error 'out-of-range "with-fluids*" "Argument 2 out of range: ~S"
               (list new-values) (list new-values)))
  (let bind ((fluids fluids) (new-values new-values))
    (cond ((null? fluids) (thunk))
          ((null? (cdr fluids)) (with-fluid* (car fluids) (car new-values) thunk))
          (else (with-fluid* (car fluids) (car new-values)
                  (lambda () (bind (cdr fluids) (cdr new-values))))))))

;; (BINDING ...) are of variables, so each fluid and value has been evaluated before any is bound.
(define-syntax $bind-each
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((fluid value) binding ...) body ...)
     (with-fluid* fluid value (lambda () ($bind-each (binding ...) body ...))))))

(define-syntax $with-fluids
  (syntax-rules ()
    ((_ () ((name fluid variable value) ...) body ...)
     (let ((name fluid) ... (variable value) ...)
       ($bind-each ((name variable) ...) body ...)))
    ((_ ((fluid value) binding ...) (named ...) body ...)
     ($with-fluids (binding ...) (named ... (name fluid variable value)) body ...))))

(define-syntax with-fluids
  (syntax-rules ()
    ((_ ((fluid value)) body more ...)
     (with-fluid* fluid value (lambda () body more ...)))
    ((_ ((fluid value) ...) body more ...)
     ($with-fluids ((fluid value) ...) () body more ...))))

;; A parameter's parts are a pair of its fluid, and its converter or #f.
(define ($converted parts value)
  (if (cdr parts) ((cdr parts) value) value))

(define $call-parameter
  (case-lambda
    ((parts) (fluid-ref (car parts)))
    ((parts value) ($set-parameter! parts value))))

(define ($set-parameter! parts value)
  (let ((previous (fluid-ref (car parts))))
    (fluid-set! (car parts) ($converted parts value))
    previous))

(define ($make-parameter fluid converter)
  ($make-applicable $call-parameter 'parameter (cons fluid converter) #t))

(define* (fluid->parameter fluid #:optional converter)
  (when converter
    (fluid-set! fluid (converter (fluid-ref fluid))))
  ($make-parameter fluid converter))

(define* (make-parameter value #:optional converter)
  ($make-parameter (make-fluid (if converter (converter value) value)) converter))

;; Every parameter takes a new value as its argument.
(define* (make-mutable-parameter value #:optional converter)
  (make-parameter value converter))

(define (parameter? value)
  (pair? ($parameter-parts value)))

(define ($parts-of parameter)
  (or ($parameter-parts parameter) ($refuse-parameter parameter)))

(define ($refuse-parameter value)
  (scm-error 'wrong-type-arg "parameterize" "Not a parameter: ~S" (list value) #f))

(define (parameter-fluid parameter)
  (car ($parts-of parameter)))

(define (parameter-converter parameter)
  (or (cdr ($parts-of parameter)) values))

(define ($with-parameter parameter value thunk)
  (let ((parts ($parts-of parameter)))
    (with-fluid* (car parts) ($converted parts value) thunk)))

(define ($with-parameters parameters new-values thunk)
  (with-fluids* (map parameter-fluid parameters)
                (map (lambda (parameter value) ((parameter-converter parameter) value))
                     parameters new-values)
                thunk))

(define-syntax $parameterize
  (syntax-rules ()
    ((_ () ((name parameter variable value) ...) body ...)
     (let ((name parameter) ... (variable value) ...)
       (let ((name ($parts-of name)) ...)
         (let ((variable ($converted name variable)) ...)
           ($bind-each (((car name) variable) ...) body ...)))))
    ((_ ((parameter value) binding ...) (named ...) body ...)
     ($parameterize (binding ...) (named ... (name parameter variable value)) body ...))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value)) body more ...)
     ($with-parameter parameter value (lambda () body more ...)))
    ((_ ((parameter value) ...) body more ...)
     ($parameterize ((parameter value) ...) () body more ...))))

(define (with-dynamic-state state thunk)
  "Call THUNK with every fluid that is not thread-local bound to its value in STATE."
  (unless (dynamic-state? state)
    ($expected 'with-dynamic-state "dynamic state" state))
  ($unpack ($in-state #f state thunk)))
