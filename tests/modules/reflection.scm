;;; Modules and variables as objects.
(include "../check.scm")

(define module (make-fresh-user-module))
(module-define! module 'x 1)

(check "module-ref" (list (module-ref module 'x) (module-ref module 'y 'default)))
(check "missing" (module-ref module 'y))
(check "eval" (eval '(begin (define y (+ x 1)) y) module))
(check "eval leaves the current module alone"
       (begin (eval '(define-module (aside)) module) (module-name (current-module))))
(check "local and imported"
       (map (lambda (name) (variable? (module-local-variable module name))) '(x car)))
(check "bound?" (map (lambda (name) (module-bound? module name)) '(x car z)))
(check "names" (sort (module-map (lambda (name variable) (symbol->string name)) module) string<?))
(check "variable" (let ((x (module-variable module 'x))) (variable-set! x 5) (eval 'x module)))
(check "unbound variable"
       (let ((v (make-undefined-variable)))
         (list (variable-bound? v) (false-if-exception (variable-ref v)))))
(check "module-add!"
       (begin (module-add! module 'alias (module-variable module 'x)) (eval 'alias module)))
(check "module-use!"
       (let ((user (make-fresh-user-module)))
         (module-export! module '(x))
         (module-use! user (module-public-interface module))
         (list (eval 'x user) (module-bound? user 'y))))
(check "an empty module" (eval 'car (make-module)))
(check "resolve-module"
       (list (resolve-module '(not there) #:ensure #f) (module-name (resolve-module '(guile)))))
(check "excursion"
       (begin (save-module-excursion (lambda () (set-current-module module)))
              (module-name (current-module))))
(check "primitive-eval of macroexpand"
       (primitive-eval (macroexpand '(let loop ((i 0)) (if (< i 3) (loop (+ i 1)) i)))))
(check "eval-string" (eval-string "(define z 2) (* z 21)" module))
(check "cond-expand" (cond-expand ((and guile (not no-such-feature)) 'yes) (else 'no)))
