;; Native code resumes several frames, of which the top one goes straight into a compiled loop.
(define turns 0)
(define (inner items)
  (abort-to-prompt 'pause)
  (let loop ()
    (set! turns (+ turns 1))
    (if (odd? turns) (loop) (vector-ref items 0))))
(define (outer a b) (list a b (inner (vector 'ok)) a b))
(set! inner inner)

(define resume (call-with-prompt 'pause (lambda () (outer 1 2)) identity))
(define (go resume) (list (resume 1)))
(set! go go)

(do ((i 0 (+ i 1))) ((= i 3))
  (write (go resume))
  (newline))
