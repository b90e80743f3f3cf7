;; flags: --max-stack 300K
;; A guard that declines a stack overflow goes back to the deep stack without overflowing again.
(use-modules (ice-9 exceptions))
(define (forever) (+ 1 (forever)))
(define tests 0)
(define (stuck?)
  (set! tests (+ tests 1))
  (> tests 10))

(define (attempt)
  (set! tests 0)
  (catch 'stack-overflow
    (lambda () (guard (e ((stuck?) 'stuck)) (guard (e ((stuck?) 'stuck)) (forever))))
    (lambda (key . _) (list key tests))))

(catch 'stack-overflow (lambda () (dynamic-wind noop forever forever)) noop)
(write (attempt))
(newline)
