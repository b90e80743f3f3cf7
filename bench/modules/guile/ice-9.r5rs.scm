(use-modules (ice-9 r5rs))
(include "../show.scm")

(show (eval '(map (lambda (x) (* x x)) '(1 2 3)) (scheme-report-environment 5))
      (error-key (eval 'hash-ref (scheme-report-environment 5))))
