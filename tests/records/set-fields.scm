;;; The paths of set-fields must not overlap.
;; not expanded: it evaluates uses of macros
(include "../check.scm")
(use-modules (srfi srfi-9 gnu))

(define-immutable-record-type pair (make-pair left right) pair? (left left) (right right))
(define nested (make-pair (make-pair 1 2) 3))

(check "apart" (set-fields nested ((left left) 'a) ((left right) 'b) ((right) 'c)))
(check "no path" (set-field nested () 'whole))
(check "twice" (primitive-eval '(set-fields nested ((right) 'a) ((right) 'b))))
(check "within" (primitive-eval '(set-fields nested ((left) 'a) ((left right) 'b))))
(check "no getter" (primitive-eval '(set-field nested ((lambda (record) 0)) 'a)))
