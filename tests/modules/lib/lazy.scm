(define-module (lazy)
  #:export (double twice setting))

(display "loading (lazy)\n")
(define setting 1)
(define (double x) (* 2 x))
(define-syntax-rule (twice form) (list form form))
