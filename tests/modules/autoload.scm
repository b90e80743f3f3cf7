(add-to-load-path (in-vicinity (dirname (current-filename)) "lib"))

(define-module (user)
  #:autoload (lazy) (double twice setting)
  #:autoload (not there) (missing))
(include "../check.scm")

(define (risky) (missing 1))
(display "nothing is loaded yet\n")
(show (double 2) (twice 'a) (map double '(1)) (begin (set! setting 2) (@ (lazy) setting))
      (procedure? (module-ref (current-module) 'double)) (risky))
