;; A time limit stops a search that would take hours. Guile's cannot: the output is model-written.
(use-modules (ice-9 regex) (ice-9 sandbox))
(define (timed pattern text)
  (write (call-with-time-limit 0.05 (lambda () (string-match pattern text)) (const 'stopped)))
  (newline))
(timed "(a*)*(a*)*(a*)*(a*)*(a*)*\\1\\2\\3\\4\\5b" (make-string 500 #\a))
(timed "(.*)(.*)(.*)\\3\\2\\1x" (make-string 5000 #\λ))
(timed "(a{1,1000}){1,500}b" (make-string 1000000 #\a))
