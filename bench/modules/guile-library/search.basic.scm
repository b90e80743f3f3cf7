(use-modules (search basic))
(include "../show.scm")

(define (next n) (if (< n 40) (list (* 2 n) (+ (* 2 n) 1)) '()))
(define (wanted? n) (and (> n 4) (odd? n)))
(show (depth-first-search 1 wanted? next) (breadth-first-search 1 wanted? next)
      (binary-search-sorted-vector #(1 3 5 7 9) 7) (binary-search-sorted-vector #(1 3 5) 4 - 'no))
