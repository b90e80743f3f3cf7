(use-modules (ice-9 calling))
(include "../show.scm")

(define a 1)
(define b 2)
(show (with-getter-and-setter (a b) (lambda (get set) (set #:a 10) (list (get #:a) (get))))
      (with-getter (a) (lambda (get) (get #:a)))
      (list a b))
