;; The error says why a macro object cannot be called.
(define quoting (procedure->syntax (lambda (form environment) (cdr form))))

(catch 'wrong-type-arg
  (lambda () ((lambda (local) (local 1)) quoting))
  (lambda (key who message . rest)
    (display message)
    (newline)))
