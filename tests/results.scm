;; Prints the value of each expression, or the key of its error, one to a line.
(define-syntax-rule (show expression ...)
  (begin
    (begin
      (write (catch #t (lambda () expression) (lambda (key . arguments) key)))
      (newline))
    ...))
