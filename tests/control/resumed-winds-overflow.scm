;; flags: --max-stack 100K
;; A stack that grows only by resuming a continuation with a wind in it still has its limit.
(define resume
  (call-with-prompt 'pause
    (lambda () (dynamic-wind noop (lambda () (+ 1 ((abort-to-prompt 'pause)))) noop))
    identity))

(define (grow count)
  (if (= count 0) 0 (resume (lambda () (grow (- count 1))))))

(write (catch 'stack-overflow (lambda () (grow 100000)) (lambda (key . _) key)))
(newline)
