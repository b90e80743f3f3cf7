;; Code that has run long enough to be native still sees every definition change.
(include "../check.scm")
(use-modules (ice-9 threads))

(define (redefine! name value) (module-define! (current-module) name value))

(define (step n) (+ n 1))
(define (run turns)
  (do ((turn 0 (+ turn 1)) (sum 0 (step sum))) ((= turn turns) sum)
    (when (= turn 20000) (redefine! 'step (lambda (n) (+ n 100))))))
(check "inlined" (run 20010))

(define first car)
(define (firsts turns)
  (do ((turn 0 (+ turn 1)) (sum 0 (+ sum (first '(1 . 100))))) ((= turn turns) sum)
    (when (= turn 20000) (redefine! 'first cdr))))
(check "another name for a built-in" (firsts 20010))

(define (count-down n)
  (when (= n 5) (redefine! 'count-down (lambda (n) (list 'replaced n))))
  (if (= n 0) 'finished (count-down (- n 1))))
(check "tail recursion" (count-down 20000))

(define (depth n)
  (when (= n 5) (redefine! 'depth (lambda (n) 1000000)))
  (if (= n 0) 0 (+ 1 (depth (- n 1)))))
(check "recursion" (depth 20000))

(define (waiting?) #t)
(define flag #f)
(define spinners
  (list (call-with-new-thread (lambda () (let spin () (if (waiting?) (spin) 'redefined))))
        (call-with-new-thread (lambda () (let spin () (or flag (spin)))))))
(usleep 50000)
(redefine! 'waiting? (lambda () #f))
(set! flag 'assigned)
(check "by another thread" (map join-thread spinners))
