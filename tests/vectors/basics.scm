;;; The vector procedures of the default environment.
(include "../check.scm")

(define (changed change) (let ((items (vector 0 1 2 3 4))) (change items) items))

(check-each "making"
  (list ((opaque vector) 1 2) (make-vector 2 'a) (make-vector 0) (map vector? '(#() () "")))
  (make-vector -1)
  (list (list->vector '(1 2)) (vector->list #(1 2)))
  (list->vector '(1 . 2))
  (list (vector-copy #(1 2 3)) (vector-copy #(1 2 3) 1) (vector-copy #(1 2 3) 1 2))
  (vector-copy #(1 2) 3))

(check-each "elements"
  (list ((opaque vector-length) #(1 2)) ((opaque vector-ref) #(a b) 1))
  (vector-ref #(a) 1)
  (vector-ref #(a) 0.0)
  (changed (lambda (v) ((opaque vector-set!) v 0 'a) (vector-fill! v 'x 2 4)))
  (changed (lambda (v) (vector-set! v 5 'a))))

(check-each "moving"
  (changed (lambda (v) (vector-copy! v 1 v 0 3)))
  (changed (lambda (v) (vector-copy! v 0 v 2)))
  (changed (lambda (v) (vector-copy! v 4 #(a b))))
  (changed (lambda (v) (vector-move-left! v 1 4 v 0)))
  (changed (lambda (v) (vector-move-right! v 0 3 v 1))))
