;; Having read a parameter does not keep it, or its value, alive.
(define guardian (make-guardian))
(define (read-new-parameter)
  (let ((value (list 1)))
    (guardian value)
    ((make-parameter value))
    #t))

(gc)
(do ((i 0 (+ i 1))) ((= i 20)) (read-new-parameter))
(gc)
(write (let count ((n 0)) (if (guardian) (count (+ n 1)) n)))
(newline)
