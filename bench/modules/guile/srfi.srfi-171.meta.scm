(use-modules (srfi srfi-171 meta))
(include "../show.scm")

(define (add-small total n) (if (> n 2) (reduced total) (+ total n)))
(show (list-reduce add-small 0 '(1 2 3 1)) (vector-reduce add-small 0 #(2 2 9))
      (reduced? (ensure-reduced 1)) (unreduce (reduced 'x)))
