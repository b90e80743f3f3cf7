;;; Expected output is model-written, from the rules in docs/macros.md.
;;; Uses of the first two flavours follow their name. A memoizing macro's use stays as it was.
;; not expanded: a macro's name is read at run time
(include "../check.scm")

(define m (procedure->macro (lambda (form env) ''macro)))
(define (use x) (m (+ x 1)))
(check "macro" (use 1))
(define m (procedure->syntax (lambda (form env) (cadr form))))
(check "syntax" (use 1))
(set! m (procedure->macro (lambda (form env) (cadr form))))
(check "assigned" (use 1))
(define m (let ((old (macro-transformer m))) (procedure->syntax (lambda (f e) (list (old f e))))))
(check "defined from its old value" (use 1))
(define (m n) (* n 100))
(check "procedure" (use 1))
(define-syntax-rule (m e) '(rule e))
(check "syntax-rules" (use 1))
(define m (procedure->memoizing-macro (lambda (form env) ''first)))
(define (fixed) (m))
(check "memoizing" (list (use 1) (fixed)))
(define m (procedure->memoizing-macro (lambda (form env) ''second)))
(check "memoized" (list (use 1) (fixed)))

(define (was-procedure x) x)
(define (waiting) (was-procedure unevaluated))
(define was-procedure (procedure->syntax (lambda (form env) (cadr form))))
(check "a procedure when the use was read" (waiting))
(check "through a local variable" (let ((local was-procedure)) (local 1)))
