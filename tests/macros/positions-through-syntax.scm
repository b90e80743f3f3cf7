;;; Positions pass from syntax to data and back.
;; not expanded: it prints its own positions
(use-modules (system syntax))
(include "../check.scm")

(eval-when (expand load eval)
  (define (place properties) (map (lambda (key) (assq-ref properties key)) '(line column))))
(define (syntax-of text) (call-with-input-string text read-syntax))
(define-macro (operand-place form) `',(place (source-properties form)))
(define-syntax syntax-place
  (lambda (x) (syntax-case x () ((_ form) #`(list #,@(place (syntax-source #'form)))))))
(define-syntax-rule (from-template) (syntax-place (a b)))

(check "syntax->datum" (place (source-properties (cadr (syntax->datum (syntax-of "(a\n (b))"))))))
(check "datum->syntax" (syntax-source (datum->syntax #f (call-with-input-string " (a)" read))))
(check "a vector as source" (syntax-sourcev (datum->syntax #f 'a #:source #("f" 1 2))))
(check "define-macro" (operand-place (a b)))
(check "what a template made" (from-template))
(check "an identifier in a template" (place (syntax-source #'name)))
(check "no context" (syntax-module (datum->syntax #f 'a)))
