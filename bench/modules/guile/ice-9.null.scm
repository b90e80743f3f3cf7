(use-modules (ice-9 null))
(include "../show.scm")

(define module (make-module))
(module-use! module (resolve-interface '(ice-9 null)))
(show (eval '(let loop ((x #t)) (cond (x (loop #f)) (else `(a ,x)))) module)
      (error-key (eval 'car module)))
