;; An async that ends a winder's sleep early runs before the code after the sleep does.
(use-modules (ice-9 threads))
(define started? #f)
(define finished? #f)
(define (before)
  (set! started? #t)
  (sleep 100)
  (set! finished? #t))

(define thread (call-with-new-thread (lambda () (dynamic-wind before noop noop))))
(while (not started?) (usleep 1000))
(cancel-thread thread 'cancelled)
(write (list (join-thread thread) finished?))
(newline)
