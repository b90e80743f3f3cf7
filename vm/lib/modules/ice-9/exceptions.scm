;;; The standard types of exception, and the means to define more.

(define-module (ice-9 exceptions)
  #:re-export (&exception make-exception make-exception-type simple-exceptions exception?
               exception-type? exception-predicate exception-accessor exception-kind
               exception-args make-exception-from-throw raise-exception with-exception-handler
               &error &programming-error &non-continuable &quit-exception)
  #:export (define-exception-type))

(define-syntax-rule (define-procedures type constructor predicate (field accessor) ...)
  (begin
    (define constructor (record-constructor type))
    (define predicate (exception-predicate type))
    (define accessor (exception-accessor type (record-accessor type 'field)))
    ...))

(define-syntax-rule (define-exception-type type parent constructor predicate (field accessor) ...)
  (begin
    (define type (make-exception-type 'type parent '(field ...)))
    (define-procedures type constructor predicate (field accessor) ...)))

(define-syntax-rule (define-standard type constructor predicate (field accessor) ...)
  (begin
    (define-procedures type constructor predicate (field accessor) ...)
    (export constructor predicate accessor ...)))

(define-standard &warning make-warning warning?)
(define-standard &error make-error error?)
(define-standard &external-error make-external-error external-error?)
(define-standard &programming-error make-programming-error programming-error?)
(define-standard &assertion-failure make-assertion-failure assertion-failure?)
(define-standard &non-continuable make-non-continuable-error non-continuable-error?)
(define-standard &implementation-restriction
  make-implementation-restriction-error implementation-restriction-error?)
(define-standard &lexical make-lexical-error lexical-error?)
(define-standard &undefined-variable make-undefined-variable-error undefined-variable-error?)
(define-standard &syntax make-syntax-error syntax-error?
  (form syntax-error-form)
  (subform syntax-error-subform))
(define-standard &message make-exception-with-message exception-with-message?
  (message exception-message))
(define-standard &irritants make-exception-with-irritants exception-with-irritants?
  (irritants exception-irritants))
(define-standard &origin make-exception-with-origin exception-with-origin?
  (origin exception-origin))
(define-standard &quit-exception make-quit-exception quit-exception?)
