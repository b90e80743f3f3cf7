;;; An autoloaded name matches a literal even if the macro comes by way of an ordinary import.
(define-module (units) #:export (metres))
(define metres 1)

(define-module (measure) #:use-module (units) #:export (unit-of))
(define-syntax unit-of
  (syntax-rules (metres)
    ((_ metres) 'length)
    ((_ other) 'unknown)))

(define-module (survey) #:use-module (measure) #:autoload (units) (metres))
(write (list (unit-of metres) (unit-of feet)))
(newline)
