(use-modules (scheme documentation) (ice-9 documentation))
(include "../show.scm")

(define-with-docs table "A table." (list 1 2))
(define-with-docs twice "Doubles." (lambda (x) (* 2 x)))
(define-macro-with-docs (swap call) "Swaps." (list (car call) (caddr call) (cadr call)))
(show table (twice 4) (swap (- 1 10)) (object-documentation table) (object-documentation twice))
