;;; The procedure properties that tell what sort of transformer a procedure is.
;; not expanded: it looks at transformers while it runs
(include "../check.scm")

(define-syntax declared (lambda (x) #((variable-transformer . #t)) #''declared))
(define-syntax plain (lambda (x) #''plain))

(check "declared" (set! declared 1))
(check "plain" (eval '(set! plain 1) (current-module)))
(check "made" (procedure-property (make-variable-transformer identity) 'variable-transformer))
(check "syntax-rules"
       (map (lambda (key) (procedure-property (syntax-rules () ((_ a) a) ((_ a b) b)) key))
            '(macro-type patterns)))
(check "identifier-syntax" (procedure-property (identifier-syntax 1) 'macro-type))
