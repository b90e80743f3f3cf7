;;; The user's variables do not capture top-level names from a define-macro that a template uses.
(include "../check.scm")

(define w 'top)
(define-macro (with-w form) `(list ,form w))
(define-syntax by-form (lambda (x) (datum->syntax x '(list w))))
(define-syntax-rule (wrapped form) (list (with-w form) (by-form)))

(check "used directly" (let ((list vector) (w 1)) (with-w 0)))
(check "used by a template" (let ((list vector) (w 1)) (wrapped 0)))
