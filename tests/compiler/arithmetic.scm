;;; The quick paths of the instructions, at their edges.
(include "../check.scm")

(define big (- (expt 2 61) 1))
(define samples
  (list 0 1 -1 7 -7 big (- big) (- -1 big) (+ big 1) 1/2 0.0 -0.0 2.5 1e300 1e-300 +inf.0))
(define integers (list 1 -1 7 -7 4 big (- -1 big) (+ big 1) 6.0))

;; Counts the operands on which the instruction and the built-in disagree.
(define-syntax-rule (check-agreement operator operands)
  (check 'operator
         (apply + (map (lambda (a)
                         (length (filter (lambda (b)
                                           (not (equal? (false-if-exception (operator a b))
                                                        (false-if-exception
                                                         ((opaque operator) a b)))))
                                         operands)))
                       operands))))

(check-agreement + samples)
(check-agreement - samples)
(check-agreement * samples)
(check-agreement / samples)
(check-agreement = samples)
(check-agreement < samples)
(check-agreement > samples)
(check-agreement <= samples)
(check-agreement >= samples)
(check-agreement eqv? samples)
(check-agreement quotient integers)
(check-agreement remainder integers)
(check-agreement modulo integers)
(check-agreement logand integers)
(check-agreement logior integers)
(check-agreement logxor integers)
(check-agreement ash '(0 1 -1 3 -3 59 60 61 62 63 64 -61 -62 -63 -64 -200 200))

(check "overflow" (let ((n (opaque big))) (list (+ n 1) (- (- n) 2) (* n 2) (* n n) (1+ n))))
(check "bits with constants"
       (map (lambda (n)
              (list (logand n 255) (logand -8 n) (ash n 1) (ash n -3) (ash n 70) (ash n -70)))
            (list 1000 -1000 big (* big 4))))
(check "back to a fixnum" (eq? (- (+ (opaque big) 1) big) 1))
(check "constant operands"
  (let ((x (opaque 2.5))) (list (+ x 1) (- 1 x) (* 2 x) (< x 3) (< 3 x) (= x 2))))
(check "NaN is unordered"
       (let ((nan (opaque +nan.0)))
         (list (< nan 1) (>= nan 1) (not (< nan 1.0)) (= nan nan) (<= 1 nan) (zero? nan))))
(check "flonums at the edge of the immediate range"
       (let ((x (opaque 1e38))) (list (* x 10.0) (/ (* x 10.0) 100.0) (/ 1.0 (* x x)))))
(check "division by zero is not folded away" (if (opaque #f) (/ 1 0) 'skipped))
