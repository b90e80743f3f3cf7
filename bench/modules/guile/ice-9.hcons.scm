(use-modules (ice-9 hcons))
(include "../show.scm")

(define ring (make-gc-buffer 2))
(show (ring 'a) (ring 'b) (ring 'c)
      (hashq-cons-assoc '(a . b) '(((x . y) . 1) ((a . b) . 2)))
      (= (hashq-cons-hash '(a . b) 31) (hashq-cons-hash (cons 'a 'b) 31)))
