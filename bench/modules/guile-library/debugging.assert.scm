(use-modules (debugging assert))
(include "../show.scm")

(define (half n) (assert (even? n) report: "odd" n) (/ n 2))
(show (half 10) (assert 1 2 3) (output (cout "a" 1 newline 'b))
      (with-error-to-string (lambda () (display (error-key (half 3)) (current-error-port)))))
