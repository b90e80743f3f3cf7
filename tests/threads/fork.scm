;; A process can be forked only while it has one thread.
(include "../check.scm")
(use-modules (ice-9 threads) (ice-9 sandbox))

(define (status-of-child thunk)
  (force-output)
  (let ((child (primitive-fork)))
    (when (zero? child)
      (primitive-_exit (thunk)))
    (status:exit-val (cdr (waitpid child)))))

(show (par-map 1+ '(1 2 3))
      (status-of-child (lambda () (gc) (apply + (par-map 1+ '(1 2 3)))))
      (call-with-time-limit 1000
        (lambda ()
          (status-of-child
           (lambda () (call-with-time-limit 0.01 (lambda () (let spin () (spin))) (const 7)))))
        (const 'late))
      (status-of-child (lambda () (begin-thread (primitive-exit 5)) (sleep 1000) 0))
      (begin (begin-thread (sleep 1000)) (primitive-fork)))
