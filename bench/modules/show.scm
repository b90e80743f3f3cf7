;;; What every driver includes. An error that is not expected ends the driver, and so fails it.

(define-syntax-rule (show expression ...)
  (begin (begin (write (call-with-values (lambda () expression) list)) (newline)) ...))

(define-syntax-rule (error-key expression)
  (catch #t (lambda () expression 'no-error) (lambda (key . arguments) key)))

(define-syntax-rule (output expression ...)
  (with-output-to-string (lambda () expression ...)))
