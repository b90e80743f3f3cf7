(use-modules (math primes))
(include "../show.scm")

(show (filter prime? (iota 60)) (prime? (- (expt 2 61) 1)) (prime? (+ (expt 2 64) 1))
      (prime> 1000000) (prime< 1000000) (primes> 90 5) (primes< 90 5)
      (sort (factor 600851475143) <) (sort (factor 720) <))
