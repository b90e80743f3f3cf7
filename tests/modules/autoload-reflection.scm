;;; The procedures that look into a module see through an autoload.
;; not expanded: it evaluates in modules of its own
(include "../check.scm")

(define (autoloading . specifications)
  (let ((module (make-fresh-user-module)))
    (apply module-autoload! module specifications)
    module))

(check "module-variable"
       (eq? (module-variable (autoloading '(ice-9 q) '(make-q)) 'make-q)
            (module-variable (resolve-interface '(ice-9 q)) 'make-q)))
(check "two modules"
       (eval '(first (receive all (values 1 2) all))
             (autoloading '(srfi srfi-1) '(first) '(ice-9 receive) '(receive))))
(check "only the names asked for" (module-bound? (autoloading '(ice-9 q) '(make-q)) 'enq!))
(check "a missing module"
       (let ((module (autoloading '(not there) '(thing))))
         (with-error-to-port (%make-void-port "w")
           (lambda () (list (module-defined? module 'thing) (module-ref module 'thing 'none))))))
