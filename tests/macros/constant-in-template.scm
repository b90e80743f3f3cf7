;;; A constant in a template is syntax, and has the template's context.
(include "../check.scm")

(define w 'top)
(define-syntax option (lambda (x) (or #'#f #''missing)))
(define-syntax beside (lambda (x) #`(list #,(datum->syntax #'1 'w)
                                          (let ((w 'template)) #,(datum->syntax #'1 'w)))))
(define-syntax more? (lambda (x) (syntax-case x () ((_ . rest) (not (null? #'rest))))))

(check "false is true as syntax" (option))
(check "as a context" (let ((w 'user)) (beside)))
(check "the end of a list is not wrapped" (list (more?) (more? 1)))
