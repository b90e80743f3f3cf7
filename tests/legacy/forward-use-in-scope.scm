;;; Expected output is model-written, from the rules in docs/macros.md.
;;; A use above the macro's definition has the variables and macros that are in scope there.
;; not expanded: the source is expanded a second time
(include "../check.scm")

(define (plain n) (value-of (* n 2)))
(define (assigning) (let ((n 1)) (increment! n) (for-each (lambda (_) (increment! n)) '(a b)) n))
(define (defining) (define-zero base) (+ base 1))
(define (local-macro x) (let-syntax ((twice (syntax-rules () ((_ e) (* 2 e))))) (same (twice x))))
(define* (optional a #:key (b 5)) (same (list a b)))
(define (unevaluated) (quoted (when a #(c) 1) ignored))
(define (small) (same 'inlined))
(define (caller) (list (small)))

(define value-of (procedure->syntax (lambda (form env) (local-eval (cadr form) env))))
(define increment! (procedure->macro (lambda (form env) `(set! ,(cadr form) (+ ,(cadr form) 1)))))
(define define-zero (procedure->memoizing-macro (lambda (form env) `(define ,(cadr form) 0))))
(define same (procedure->memoizing-macro (lambda (form env) (cadr form))))
(define quoted (procedure->syntax (lambda (form env) (cadr form))))

(check "reads" (map plain '(1 2)))
(check "assigns" (assigning))
(check "defines" (defining))
(check "local macro" (local-macro 4))
(check "keywords" (list (optional 1) (optional 1 #:b 2)))
(check "operands as written" (unevaluated))
(check "small enough to inline" (caller))
(check "arity" (plain))
(check "name and source" (list (procedure-name plain) (procedure-source plain)))
