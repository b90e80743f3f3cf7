;;; In a library, a macro is in scope above its definition.
(define user (make-fresh-user-module))
(eval '(library (early)
         (export quoted)
         (import (rnrs base) (rnrs syntax-case))
         (define (quoted) (list (name-of a) (twice b)))
         (define-syntax twice
           (lambda (form) (syntax-case form () ((_ x) #'(list (name-of x) (name-of x))))))
         (define-syntax name-of (syntax-rules () ((_ x) 'x))))
      user)
(write ((module-ref (resolve-interface '(early)) 'quoted)))
(newline)
