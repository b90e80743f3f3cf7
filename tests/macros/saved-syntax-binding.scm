;;; Saved syntax looks past the bindings around its second use, but not those that the macro makes.
;; not expanded: its macros change a table while it is expanded
(include "../check.scm")

(eval-when (expand load eval)
  (define saved (make-hash-table))
  (define (recall key) (hashq-ref saved (syntax->datum key))))

(define-syntax save
  (lambda (x)
    (syntax-case x () ((_ key form) (begin (hashq-set! saved (syntax->datum #'key) #'form) #t)))))
(define-syntax use (lambda (x) (syntax-case x () ((_ key) (recall #'key)))))
(define-syntax bind-around
  (lambda (x) (syntax-case x () ((_ name key) #`(let ((name 'bound)) #,(recall #'key))))))
(define-syntax bind-saved
  (lambda (x) (syntax-case x () ((_ key body) #`(let ((#,(recall #'key) 'bound)) body)))))
(define-syntax define-saved
  (lambda (x) (syntax-case x () ((_ key value) #`(define #,(recall #'key) value)))))
(define-syntax beside
  (lambda (x)
    (syntax-case x () ((_ key name) (datum->syntax (recall #'key) (syntax->datum #'name))))))

(define v 'top)
(define w 'top)
(save name v)
(save pair (list v w))
(save keywords (cond (#f 1) (else `(,v))))

(check "bound by the user's name" (let ((v 1) (w 2)) (bind-around v pair)))
(check "binds the user's name" (let ((v 1)) (bind-saved name v)))
(check "defined in a body" (let ((v 1)) (define-saved name 'defined) (list v)))
(check "a body's definition is seen in the body" (let () (define v 'body) (use name)))
(check "but not further in" (let () (define v 'body) (list (use name))))
(check "as a context" (let ((w 1)) (beside name w)))
(check "keywords" (let ((else #f) (unquote 1) (cond 2)) (use keywords)))
(check "a local variable" (let ((v 'outer)) (save local v) (let ((v 'inner)) (use local))))

(define-module (elsewhere))
(define v 'elsewhere)
(define-macro (with-v form) `(list v ,form))
((@@ (guile-user) save) foreign-name fresh)
((@@ (guile-user) save) foreign-form (list v fresh))
((@@ (guile-user) save) foreign-use (with-v v))

(define-module (guile-user))
(define-saved foreign-name 5)
(check "defined from another module" fresh)
(check "bound from another module" (bind-around fresh foreign-form))
(check "a Lisp-style macro from another module" (use foreign-use))
