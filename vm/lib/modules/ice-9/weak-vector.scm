;;; Vectors that do not keep their items alive.

(define-module (ice-9 weak-vector)
  #:export (weak-vector list->weak-vector))

(define (list->weak-vector items)
  "A weak vector of ITEMS."
  (let ((vector (make-weak-vector (length items))))
    (do ((items items (cdr items))
         (index 0 (+ index 1)))
        ((null? items) vector)
      (weak-vector-set! vector index (car items)))))

(define (weak-vector . items)
  "A weak vector of ITEMS."
  (list->weak-vector items))
