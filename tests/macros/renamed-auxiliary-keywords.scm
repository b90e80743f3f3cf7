;;; Auxiliary keywords work under any name, and a name that is bound to something else is not one.
(define-module (renaming)
  #:use-module ((guile) #:select ((... . etc) (_ . any) (else . otherwise) (=> . to)
                                  (quasiquote . qq) (unquote . uq) (unquote-splicing . uqs)
                                  (unsyntax . us) (unsyntax-splicing . uss))))
(include "../check.scm")

(check "ellipsis" (let-syntax ((m (syntax-rules () ((_ a etc) '(a etc (etc etc)))))) (m 1 2)))
(check "wildcard" (let-syntax ((m (syntax-rules () ((_ any any) 'any)))) (m 1 2)))
(check "quasiquote" (list `(1 (uq (+ 1 1)) (uqs (list 3)) . (uq 4)) `#((uq 1))))
(check "levels" `(1 (qq (uq (uq (+ 1 1))))))
(check "quasisyntax" (syntax->datum #`(a (us 1) (uss '(2 3)))))
(check "case" (case 1 ((2) 'no) (otherwise to list)))

(define-module (redefining))
(define unquote 1)
(define _ 2)
(write (list `(,3) (let-syntax ((m (syntax-rules () ((m _) _)))) (m 5))))
(newline)
