;;; A built-in that waits keeps what it needs afterwards, however it was reached.

(include "../check.scm")

(define (through-applies count procedure arguments)
  (if (zero? count)
      (apply procedure arguments)
      (through-applies (- count 1) apply (list procedure arguments))))

(define (failure count)
  (let ((port (open-output-file "/dev/full")))
    (display "x" port)
    (catch 'system-error (lambda () (through-applies count close-port (list port))) list)))

(check "the same error" (map (lambda (count) (equal? (failure count) (failure 0))) (iota 6 30)))
