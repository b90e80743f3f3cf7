;;; The four operations and comparison, across the tower.

(include "../check.scm")

(define big (expt 10 30))

(show (+) (*) (+ 1 2 3) (- 5) (- 10 1 2) (/ 2) (/ 12 2 4) (1+ 1.5) (1- 0)
      (+ most-positive-fixnum 1) (- most-negative-fixnum 1) (- most-negative-fixnum)
      (* most-positive-fixnum most-positive-fixnum) (eq? 1 (- (+ big 1) big))
      (+ 1/2 1/3) (- 1/2 1/2) (* 2/3 3/2) (/ big 6) (/ 6 -4) (+ 1/2 0.5) (* big 1.0)
      (- 0.0) (+ -0.0) (* 0 +inf.0) (/ 1 0.0) (/ 0.0 0.0) (/ 1 0) (/ 1.0 0) (* 1e300 1e300)
      (+ 1+2i 1) (- 1 1+2i) (* +i +i) (/ 1+2i 3+4i) (/ 1 +2i) (/ 1e300+1e300i 1e300+1e300i)
      (+ 1 'a) (+ 'a) (- "1") (* 2 '()) (abs 1+i) (abs -1/2) (abs -0.0) (abs most-negative-fixnum))

(show (= 1 1.0 1+0.0i) (< 1 2 3) (< 1 3 2) (<= 1 1 2) (> big 1e29) (>= 1/3 0.3) (< 1 +nan.0)
      (= +nan.0 +nan.0) (= 9007199254740993 9007199254740992.0) (< big +inf.0) (< 1 +i) (= 1 'a)
      (eqv? 0.0 -0.0) (eqv? big (expt 10 30)) (eqv? 1/2 (/ 2 4)) (equal? 1 1.0) (max 1 2 3)
      (max 3 2.0) (min 1/2 1/3) (max 1 +nan.0) (min 0.0 -0.0) (max 'a) (min 1 'a) (gcd) (gcd -4)
      (gcd 12 18.0) (gcd big 1024) (lcm) (lcm 4 -6) (lcm 0 5) (lcm big 7) (gcd 1.5 2))

(define (classify x)
  (map (lambda (is?) (is? x)) (list complex? real? rational? integer? exact-integer?)))

(show (classify 1) (classify big) (classify 1/2) (classify 2.0) (classify +inf.0) (classify 1+0.0i)
      (classify 'a) (number? "1") (exact? 1/2) (inexact? +i) (exact? 'a) (zero? -0.0)
      (zero? 0.0+0.0i) (positive? big) (negative? -1/2) (positive? +nan.0) (odd? (+ big 1))
      (even? -2.0) (odd? 1.5) (finite? (expt 10 400)) (inf? (inf)) (nan? (nan)) (nan? 1))
