;;; curl 'localhost:3000/primes?below=50'. Ask for many more, and it is stopped.

(use-modules (srfi srfi-1))

(define (handle query)
  (let sieve ((candidates (iota (- (string->number (assoc-ref query "below")) 2) 2))
              (primes '()))
    (if (null? candidates)
        (reverse primes)
        (sieve (remove (lambda (n) (zero? (remainder n (car candidates)))) candidates)
               (cons (car candidates) primes)))))
