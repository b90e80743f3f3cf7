;; Prints each expression and its values, or the key of its error.
(define-syntax-rule (show expression ...)
  (begin (report 'expression (lambda () expression)) ...))

(define (report expression thunk)
  (write expression)
  (display " =>")
  (for-each (lambda (value) (display " ") (write value))
            (catch #t (lambda () (call-with-values thunk list)) (lambda (key . _) (list key))))
  (newline))
