;; Exact arithmetic beyond the fixnums, from two limbs to thousands.
(define-module (workload))

(define (report name n)
  (display name)
  (display " ")
  (display (modulo n 1000000007))
  (newline))

(define (factorial n)
  (do ((i 1 (+ i 1)) (product 1 (* product i)))
      ((> i n) product)))

(define (fibonacci n)
  (do ((i 0 (+ i 1)) (a 0 b) (b 1 (+ a b)))
      ((= i n) a)))

;; The sum of the first COUNT digits of pi, by a streaming spigot.
(define (pi-digit-sum count)
  (let next ((q 1) (r 0) (t 1) (k 1) (left count) (sum 0))
    (let ((digit (quotient (+ (* 3 q) r) t)))
      (cond ((zero? left) sum)
            ((and (> k 1) (= digit (quotient (+ (* 4 q) r) t)))
             (next (* 10 q) (* 10 (- r (* digit t))) t k (- left 1) (+ sum digit)))
            (else
             (let ((odd (+ k k 1)))
               (next (* q k) (* (+ q q r) odd) (* t odd) (+ k 1) left sum)))))))

(define (harmonic n)
  (do ((i 1 (+ i 1)) (sum 0 (+ sum (/ i))))
      ((> i n) sum)))

(define (power-modulo base exponent modulus)
  (do ((exponent exponent (quotient exponent 2))
       (base base (modulo (* base base) modulus))
       (power 1 (if (odd? exponent) (modulo (* power base) modulus) power)))
      ((zero? exponent) power)))

;; Counts the numbers that pass Fermat's test among COUNT odd ones from START.
(define (probable-primes start count)
  (do ((n start (+ n 2))
       (left count (- left 1))
       (found 0 (if (= 1 (power-modulo 2 (- n 1) n)) (+ found 1) found)))
      ((zero? left) found)))

;; A 64-bit generator, as hashes and simulations use.
(define (scramble count)
  (do ((i 0 (+ i 1))
       (x 1 (let ((y (modulo (+ (* x 6364136223846793005) 1442695040888963407) (expt 2 64))))
              (logxor y (ash y -33)))))
      ((= i count) x)))

;; The square root of 2 to DIGITS places, through text and back.
(define (root-two digits)
  (call-with-values (lambda () (exact-integer-sqrt (* 2 (expt 100 digits))))
    (lambda (root rest) (string->number (number->string root)))))

(report "factorial" (factorial 10000))
(report "fibonacci" (fibonacci 50000))
(report "pi" (pi-digit-sum 1000))
(report "harmonic" (numerator (harmonic 5000)))
(report "primes" (probable-primes (+ (expt 2 511) 1) 300))
(report "scramble" (scramble 500000))
(report "root" (root-two 50000))
