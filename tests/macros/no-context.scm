;;; Syntax that has no context neither captures nor is captured.
(include "../check.scm")

(define q 'top)
(define-syntax binds
  (lambda (x) (syntax-case x () ((_ e) #`(let ((#,(datum->syntax #f 'q) 1)) e)))))
(define-syntax in-template (lambda (x) #`(let ((q 1)) #,(datum->syntax #f 'q))))
(define-syntax whole (lambda (x) (datum->syntax #f '(let ((a 1)) (list a q)))))
(define-syntax as-read (lambda (x) (call-with-input-string "(list q)" read-syntax)))
(define-syntax defines (lambda (x) (datum->syntax #f '(define hidden 1))))
(defines)

(check "the user's name" (binds q))
(check "a template's binding" (in-template))
(check "its own bindings" (let ((q 2)) (whole)))
(check "read-syntax" (let ((q 2)) (as-read)))
(check "a definition" (defined? 'hidden))
