(use-modules (ice-9 safe))
(include "../show.scm")

(define module (make-safe-module))
(show (eval '(begin (define (f n) (if (= n 0) 1 (* n (f (- n 1))))) (f 20)) module)
      (error-key (eval '(open-input-file "x") module))
      (eval '(string-append "a" "b") (safe-environment 5)))
