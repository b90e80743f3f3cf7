;; Native code is made for the numbers that have been seen, and others come all the same.
(include "../check.scm")

(define (warm procedure . arguments)
  (do ((turn 0 (+ turn 1))) ((= turn 3000) (opaque procedure))
    (apply procedure arguments)))

(define add (warm (lambda (a b) (+ a b)) 1 2))
(check-each "add"
  (add 2305843009213693951 1) (add 1.5 2.) (add 1 2.) (add 1/2 1/2) (add 1e300 1e300) (add 'a 1)
  (add 3 4))

(define scale (warm (lambda (a b) (* a b)) 1.5 2.))
(check-each "multiply" (scale 1e-30 1e-30) (scale 1e30 1e30) (scale 3 4) (scale 1e-300 2.))

(define less? (warm (lambda (a b) (< a b)) 1 2.))
(check-each "compare"
  (less? 9007199254740992 9007199254740992.) (less? 9007199254740991 9007199254740992.)
  (less? 1 +nan.0) (less? -9007199254740993 -9007199254740992.))

(define root (warm (lambda (x) (sqrt x)) 2.))
(check-each "sqrt" (root 16) (root -4.) (root 2.25) (root "four"))

(define divide (warm (lambda (a b) (/ a b)) 1. 2))
(check-each "divide" (divide 1. 0) (divide 1. 0.) (divide 1 2))

;; The unboxed sums are wanted back in the middle of a turn.
(define (total items)
  (let loop ((items items) (sum 0.) (tiny 1e-300))
    (if (null? items) (list sum tiny) (loop (cdr items) (+ sum (car items)) (* tiny 1.)))))
(check "in a loop" (total (append (make-list 5000 .5) '(1 1/2 100000000000000000000))))
