(use-modules (srfi srfi-10))
(include "../show.scm")

(define-reader-ctor 'point (lambda (x y) (vector 'point x y)))
(show (with-input-from-string "(a #,(point 1 2))" read)
      (error-key (with-input-from-string "#,(unknown)" read)))
