(use-modules (ice-9 arrays))
(include "../show.scm")

(define original (vector 1 2 3))
(define copy (array-copy original))
(vector-set! original 0 'changed)
(show original copy (array-copy #u8(1 2)))
