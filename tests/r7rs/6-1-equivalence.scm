(import (scheme base) (scheme write))
(include "show.scm")

(show (eq? 'a 'a) (eq? '() '()) (eq? (list 1) (list 1)) (eq? car car)
      (eqv? 100000000000000000000 100000000000000000000) (eqv? 1 1.0) (eqv? 0.0 -0.0) (eqv? 1/2 1/2)
      (eqv? #\λ #\λ) (eqv? (string #\a) (string #\a)) (eqv? #f '())
      (equal? '(1 #(2 "x") #u8(3)) (list 1 (vector 2 (string #\x)) (bytevector 3)))
      (equal? 2 2.0) (equal? "a" "A"))
