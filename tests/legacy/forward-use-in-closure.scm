;;; Expected output is model-written, from the rules in docs/macros.md.
;;; Code that has run already, and closures that it made, see a macro that is defined later.
;; not expanded: the source is expanded a second time
(include "../check.scm")

(define (make-counter n) (lambda () (increment! n) n))
(define a (make-counter (opaque 0)))
(define b (make-counter (opaque 10)))
(define (sometimes flag) (if flag (counted x) 'skipped))
(define (both flag) (if flag (list (counted y) (last-of-all z)) (counted y)))
(define countdown
  (let loop ((n #f))
    (cond ((not n) loop) ((zero? n) (counted done)) (else (loop (- n 1))))))
(check "branch not taken" (sometimes #f))
(check "not yet defined" (sometimes #t))

(define increment! (procedure->macro (lambda (form env) `(set! ,(cadr form) (+ ,(cadr form) 1)))))
(define runs 0)
(define counted
  (procedure->memoizing-macro (lambda (form env) (set! runs (+ runs 1)) `',(cadr form))))

(check "each closure has its own variable" (let* ((x (a)) (y (a)) (z (b))) (list x y z)))
(check "branch taken" (list (sometimes #t) (sometimes #t)))
(check "expanded once" runs)
(check "a loop's procedure" (countdown 3))
(check "one of two" (both #f))
(define last-of-all (procedure->syntax (lambda (form env) (cadr form))))
(check "two of two" (both #t))

(define (by-alias flag) (and flag (alias w)))
(check "alias not yet defined" (by-alias #f))
(define alias last-of-all)
(check "alias defined" (by-alias #t))
