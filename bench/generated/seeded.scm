;;; What each generator includes. A generator is run as `NAME.scm FIRST-SEED COUNT` under two
;;; systems, and prints one line for each seed: the case, and what came of it.

;; Each system's own `random` has its own sequence, so this is a multiplicative congruential one.
(define state 1)

(define (below limit)
  (set! state (modulo (* state 48271) 2147483647))
  (modulo (quotient state 7) limit))

(define (chance percent)
  (< (below 100) percent))

(define (pick items)
  (list-ref items (below (length items))))

;; A list of COUNT results of MAKE, which is called from left to right.
(define (several count make)
  (let loop ((count count) (made '()))
    (if (zero? count) (reverse made) (loop (- count 1) (cons (make) made)))))

;; Writes what (MAKE-CASE) returns for each seed that the command line asks for.
(define (for-each-seed make-case)
  (let ((first (string->number (cadr (command-line))))
        (count (string->number (caddr (command-line)))))
    (do ((seed first (+ seed 1)))
        ((= seed (+ first count)))
      (set! state (+ 1 (modulo (* (+ seed 1) (+ seed 7919) 2654435761) 2147483646)))
      (below 2)
      (write (make-case))
      (newline))))
