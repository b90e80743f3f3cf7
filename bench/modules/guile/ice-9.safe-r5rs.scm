(use-modules (ice-9 safe-r5rs))
(include "../show.scm")

(show (eval '(if #f 1 (let* ((a 2) (b a)) b)) (null-environment 5))
      (error-key (eval '(+ 1 2) (null-environment 5))) (error-key (null-environment 4)))
