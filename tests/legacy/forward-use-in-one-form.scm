;;; Expected output is model-written, from the rules in docs/macros.md.
;;; The parts of a top-level form see the macros that the parts above them define.
;; not expanded: the source is expanded a second time
(include "../check.scm")

(begin
  (define define-zero (procedure->memoizing-macro (lambda (form env) `(define ,(cadr form) 0))))
  (define quoted (procedure->syntax (lambda (form env) (cadr form))))
  (define-zero origin)
  (define form (quoted (a b)))
  (define (later) (quoted c)))
(check "definitions" (list origin form (later)))

(define-syntax-rule (define-quoted name datum)
  (begin
    (define hidden (procedure->macro (lambda (form env) `',(cadr form))))
    (define held (hidden datum))
    (define (name) held)))
(define-quoted get (p q))
(check "names that a macro introduced" (get))

(define (not-a-use) ((begin quoted) 1))
(check "an operator that is not a name" (not-a-use))
