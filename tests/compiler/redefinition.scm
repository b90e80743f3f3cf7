;;; Code that has run sees every later change to the bindings that it uses.
(include "../check.scm")

(define (next n) (1+ n))
(check "a built-in" (next 1))
(define (1+ n) 'mine)
(check "shadowed after its first use" (next 1))

(define (head items) (car items))
(define real-car car)
(check "an instruction" (head '(a b)))
(define (swap! procedure) (set! cadr procedure))
(define (second items) (cadr items))
(check "before assignment" (second '(a b)))
(swap! real-car)
(check "after assignment" (second '(a b)))
(check "the library keeps its own" (list-copy (map cdr '((1 . 2)))))
(check "assigned in the procedure that uses it"
       (let ((before (cddr '(1 2 3)))) (set! cddr length) (list before (cddr '(1 2 3)))))
(module-set! (current-module) 'vector-length (lambda (vector) 'patched))
(check "module-set!" (vector-length #(1)))

(define (small) 1)
(define (caller) (small))
(check "a small procedure" (caller))
(define (small) 2)
(check "redefined" (caller))
(check "under a running loop"
       (let loop ((i 0) (seen '()))
         (when (= i 2) (eval '(define (small) 3) (current-module)))
         (if (= i 4) (reverse seen) (loop (+ i 1) (cons (small) seen)))))

(define (countdown n) (if (= n 0) 'old (begin (patch! n) (countdown (- n 1)))))
(define (patch! n) (when (= n 2) (eval '(define (countdown n) 'new) (current-module))))
(check "a procedure that calls itself" (countdown 5))

(define (early) (not-yet))
(check "not yet defined" (early))
(define (not-yet) 'defined)
(check "defined since" (list (early) (early)))
(check "defined while running"
       (begin (eval '(define fresh 1) (current-module)) (set! fresh (+ fresh 1)) fresh))
(begin (define (cons a b) 'own) (check "defined in the same form" (cons 1 2)))
