(use-modules (ice-9 poe))
(include "../show.scm")

(define calls 0)
(define (slow a b) (set! calls (+ calls 1)) (list a b))
(define perfect (perfect-funcq 31 slow))
(show (perfect 'a 'b) (perfect 'a 'b) (perfect 'b 'a) calls)
