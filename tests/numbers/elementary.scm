;;; Powers, roots, logarithms and trigonometry.

(include "../check.scm")

(show (expt 2 100) (expt -2 -3) (expt 2/3 3) (expt 0 0) (expt 0.0 0) (expt 0 0.0) (expt 0 -1)
      (expt 2.0 3) (expt 2 3.0) (expt -2 3.0) (expt 1.1 100) (expt 1.1 -100) (expt 1.1 100.0)
      (expt 4 1/2) (expt 1+i 2) (expt -1 (+ (expt 10 30) 1)) (expt 2.0 (expt 10 30))
      (expt 2 (expt 10 30)) (expt 2 'a) (integer-expt 3 4) (integer-expt 2 2.0)
      (modulo-expt 2 (expt 10 30) 1000003) (modulo-expt 2 -1 7) (modulo-expt 2 -1 4)
      (modulo-expt -2 3 -5) (modulo-expt 2 0 1) (modulo-expt 2 3 0)
      (modulo-expt 3 (expt 2 200) (- (expt 2 255) 19)) (modulo-expt 3 1000 (expt 2 200)))

(show (sqrt 16) (sqrt 1/4) (sqrt 2) (sqrt -4) (sqrt -0.0) (sqrt (expt 10 40)) (sqrt 3+4i)
      (sqrt -4.0-0.0i) (sqrt +inf.0) (exact-integer-sqrt 17) (exact-integer-sqrt (expt 10 41))
      (exact-integer-sqrt -1) (exp 0) (exp 1) (log 1) (log 0) (log 0.0) (log -1) (log10 1000)
      (sin 0) (cos 0) (tan 0) (asin 0) (acos 1) (atan 0) (sinh 0) (cosh 0) (tanh 0) (asinh 0)
      (acosh 1) (atanh 0) (atanh 1) (atan 0 -1) (atan 1 1) (atan +i 1) (sin 'a) (atanh 3/56))

;; The last digits of these depend on the order of operations and on the C library.
(define (roughly z)
  (define (digits x) (+ 0.0 (/ (round (* x 1e9)) 1e9)))
  (if (real? z) (digits z) (list (digits (real-part z)) (digits (imag-part z)))))

(for-each (lambda (function)
            (write (map (lambda (z) (roughly (function z))) '(1/2 -0.25 2 -2 1+i -2-3i)))
            (newline))
          (list exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh))

(show (log (+ 1 (expt 10 -30))) (log (- 1 (expt 2 -100))))

(show (roughly (expt -8 1/3)) (roughly (expt +i +i)) (roughly (log (expt 10 400)))
      (roughly (log10 (/ 1 (expt 10 400)))) (roughly (/ (sqrt (expt 10 401)) 1e200)))
