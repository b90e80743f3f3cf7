;;; Exactness, parts and text.

(include "../check.scm")

(show (exact->inexact 1/3) (exact->inexact (expt 10 400)) (exact->inexact (/ 1 (expt 2 1074)))
      (exact->inexact (/ (+ (expt 10 400) 1) (expt 10 399))) (inexact->exact 0.1)
      (inexact->exact -1e20) (inexact->exact 1.0+0.0i) (inexact->exact +nan.0) (inexact->exact +i)
      (numerator 6/4) (denominator 6/4) (denominator 5) (numerator 0.75) (denominator 0.0)
      (rationalize 3/10 1/10) (rationalize .3 1/10) (rationalize -3/10 1/10) (rationalize 1/4 1)
      (rationalize 314159/100000 1/1000) (rationalize 7/3 0) (rationalize 5/2 1/2)
      (rationalize +inf.0 1) (rationalize 1 +inf.0) (rationalize +inf.0 +inf.0)
      (rationalize -inf.0 0) (rationalize 1 +nan.0) (numerator +inf.0) (numerator +nan.0))

(show (make-rectangular 1 0) (make-rectangular 1 2) (make-polar 2 0) (make-polar 0 1)
      (make-polar 1 1) (real-part 1+2i) (imag-part 1+2i) (imag-part 1.5) (magnitude 3+4i)
      (magnitude -5) (angle -1) (angle +i) (angle 1) (make-rectangular +i 1))

(show (number->string 255 16) (number->string -1/3 2) (number->string (expt 2 70) 36)
      (number->string 0.5 2) (number->string 1e21) (number->string 1.5-2.5i) (number->string 1 37)
      (number->string 'a) (string->number "ff" 16) (string->number "#b101" 16)
      (string->number "1e3") (string->number "#e1.25") (string->number "1/0") (string->number "")
      (string->number "1 ") (string->number "#e1e999999999") (string->number "1" 1)
      (string->number 1))
