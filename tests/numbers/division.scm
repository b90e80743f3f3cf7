;;; Rounding, and the divisions whose quotient is an integer.

(include "../check.scm")

(define big (expt 10 30))

(show (quotient 7 -2) (remainder 7 -2) (modulo 7 -2) (modulo -7 2.0) (quotient big -7)
      (remainder (- big) 7) (modulo (- big) (+ (expt 2 64) 1)) (quotient most-negative-fixnum -1)
      (modulo -1 big) (quotient 1 0) (modulo 1.0 0.0) (remainder big 0) (quotient 1/2 1))

(define (each-rounding x)
  (list (floor x) (ceiling x) (truncate x) (round x)))

(show (each-rounding 5/2) (each-rounding -7/2) (each-rounding 2.5) (each-rounding -0.4)
      (each-rounding big) (each-rounding +inf.0) (floor +i))

(define (try both quotient remainder)
  (for-each (lambda (x y)
              (write (list (call-with-values (lambda () (both x y)) list)
                           (quotient x y)
                           (remainder x y))))
            (list 7 -7 7 -7 5 7.5 -7/2 (- big))
            (list 2 2 -2 -2 2 -2 2/3 (expt 7 30)))
  (newline)
  (show (both 1 0) (quotient 1.0 0.0) (remainder 'a 1)))

(try floor/ floor-quotient floor-remainder)
(try ceiling/ ceiling-quotient ceiling-remainder)
(try truncate/ truncate-quotient truncate-remainder)
(try round/ round-quotient round-remainder)
(try euclidean/ euclidean-quotient euclidean-remainder)
(try centered/ centered-quotient centered-remainder)
