;;; (system syntax), and macros reached through @ and @@.

(define (show label value)
  (display label) (display ": ") (write value) (newline))
(define (try form)
  (catch #t (lambda () (eval form (current-module))) (lambda (key . args) key)))

(use-modules (system syntax) (system base compile) (ice-9 local-eval))

(define-syntax sort-of
  (lambda (x)
    (syntax-case x ()
      ((_ id) (call-with-values (lambda () (syntax-local-binding #'id))
                (lambda (sort value) #`(quote #,(datum->syntax x sort))))))))
(define-syntax-parameter parameter (identifier-syntax 1))
(show "sorts of binding"
      (let ((v 1))
        (with-syntax ((p 1))
          (list (sort-of v) (sort-of p) (sort-of car) (sort-of sort-of)
                (sort-of parameter) (sort-of if)))))
(define-syntax same-binding?
  (lambda (x)
    (define (binding id)
      (call-with-values (lambda () (syntax-local-binding id)) (lambda (sort value) value)))
    (syntax-case x () ((_ a b) (eq? (binding #'a) (binding #'b))))))
(show "a binding has an identity"
      (let ((a 1) (b 2)) (list (same-binding? a a) (same-binding? a b))))
(define-syntax neighbours
  (lambda (x) (syntax-case x () ((k) #`(+ #,@(syntax-locally-bound-identifiers #'k))))))
(show "locally bound identifiers" (let ((a 1)) (let ((b 10)) (neighbours))))
(show "syntax-module" (syntax-module #'here))
(show "syntax?" (map syntax? (list #'a 'a)))

(show "a macro through @" (let ((when list)) ((@ (guile) when) #t 1 2)))
(show "a definition through @" (let () ((@ (guile) define) x 3) x))
(define counter 0)
(show "assignment through @@" (let ((counter 5)) (set! (@@ (guile-user) counter) 1) counter))
(show "reached the module" counter)
(show "@ sees only exports" (try '(@ (guile-user) counter)))

(show "compile" (compile '(let ((x 2)) (* x 21))))
(show "compile in a module" (compile 'counter #:env (current-module)))
(define trail '())
(compile '(eval-when (compile load) (set! trail (cons 'ran trail))) #:env (current-module))
(show "compile runs both situations" trail)

(define (capture x) (the-environment))
(define environment (capture 4))
(local-eval '(set! x (+ x 1)) environment)
(show "the-environment" (local-eval '(list x (* 2 x)) environment))
(show "nested environments"
      (local-eval '(+ x y) (local-eval '(let ((y 1)) (the-environment)) environment)))
