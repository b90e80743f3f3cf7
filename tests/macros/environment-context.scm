;;; the-environment sees what its keyword, or the identifier that it is given, would see.
;; not expanded: an environment holds the expander's scope
(use-modules (ice-9 local-eval))
(include "../check.scm")

(define-syntax-rule (own) (let ((a 'macro)) (the-environment)))
(define-syntax-rule (beside name) (let ((a 'macro)) (the-environment name)))

(check "keyword" (let ((a 'user)) (local-eval 'a (own))))
(check "identifier" (let ((a 'user)) (local-eval 'a (beside here))))
(check "nested" (local-eval '(local-eval 'a (the-environment)) (own)))
(check "assigned" (local-eval '(begin (set! a 1) a) (own)))
(check "definitions" (local-eval '(begin (define b 2) (list a b)) (own)))
(check "local-compile" (local-compile 'a (own) #:opts '()))
