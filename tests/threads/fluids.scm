;; A new thread starts with a copy of its starter's fluids.
(include "../check.scm")
(use-modules (ice-9 threads))

(define (in-thread thunk) (join-thread (call-with-new-thread thunk)))
(define shared (make-fluid 'default))
(define local (make-thread-local-fluid 'default))
(define depth (make-parameter 0))

(show (in-thread (lambda () (fluid-ref shared)))
      (with-fluids ((shared 'bound)) (in-thread (lambda () (fluid-ref shared))))
      (begin (fluid-set! shared 'set) (in-thread (lambda () (fluid-ref shared))))
      (begin (in-thread (lambda () (fluid-set! shared 'child) #t)) (fluid-ref shared))
      (with-fluids ((local 'bound)) (in-thread (lambda () (fluid-ref local))))
      (begin (fluid-set! local 'set) (in-thread (lambda () (fluid-ref local))))
      (list (fluid-thread-local? local) (fluid-thread-local? shared))
      (parameterize ((depth 1)) (in-thread (lambda () (in-thread depth))))
      (with-output-to-string (lambda () (in-thread (lambda () (display "inside") #t))))
      (eq? (current-module) (in-thread current-module)))
