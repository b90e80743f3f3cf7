;;; syntax-locally-bound-identifiers goes from the outside in, and has what is shadowed.
(use-modules (system syntax))

(define-syntax locals
  (lambda (x) (syntax-case x () ((k) #`(list #,@(syntax-locally-bound-identifiers #'k))))))

(write (let* ((z 1) (y 2) (z 3) (x 4)) (locals)))
(newline)
