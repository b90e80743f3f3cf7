;;; run.scm FIRST COUNT [show]: prints a line of results for each generated program.

(add-to-load-path (dirname (current-filename)))
(use-modules (generate) (ice-9 pretty-print) (rnrs bytevectors))

;;; What the programs may use.

(define <point> (make-record-type 'point '(x y) #:extensible? #t))
(define <spot> (make-record-type 'spot '() #:parent <point>))
(define make-point (record-constructor <point>))
(define make-spot (record-constructor <spot>))
(define point? (record-predicate <point>))
(define spot? (record-predicate <spot>))
(define point-x (record-accessor <point> 'x))
(define point-y (record-accessor <point> 'y))
(define set-point-x! (record-modifier <point> 'x))

(define point (make-point 1 2))
(define numbers (make-vector 3 0))
(define bytes (make-bytevector 3 0))
(define cell (list 0 0))
(define level (make-parameter 0))
(define total 0)
(define oddments (list 1 2. 'a #\a "a" '() #f #t cell numbers point (make-spot 1 2) car 1/2 1e300))

(define (small x) (+ x 1))
(define (redefine! n)
  (module-define! (resolve-module '(guile-user)) 'small (if (exact? n) (lambda (x) (- x n)) abs)))

(define (whole x)
  (cond ((exact-integer? x) x)
        ((< -1e30 x 1e30) (inexact->exact (round x)))
        (else 5)))

(define (tame x)
  (if (and (exact? x) (> (+ (abs (numerator x)) (denominator x)) 1e40)) 7 x))

(define (hide value) (car (map identity (list value))))
(define (both a b) (if (hide #t) (values a b) #f))
(define (twice procedure x) (procedure (tame (procedure x 1)) 2.))
(define (descend depth x) (if (zero? depth) x (+ 1 (descend (- depth 1) x))))

;;; Running them.

(define (outcome form)
  (catch #t
    (lambda () (primitive-eval form))
    (lambda (key . arguments) (list key (car arguments)))))

(define (run seed)
  (set! total 0)
  (set! point (make-point 1 2))
  (vector-fill! numbers 0)
  (bytevector-fill! bytes 0)
  (redefine! 1)
  (call-with-values (lambda () (program seed))
    (lambda (definitions calls)
      (when (member "show" (command-line))
        (for-each pretty-print (append definitions calls)))
      (for-each primitive-eval definitions)
      ;; The arguments are hidden, or the optimiser would work the calls out.
      (write (cons seed (map-in-order (lambda (call) (outcome `(apply ,(car call) ',(cdr call))))
                                      calls)))
      (newline))))

(let ((first (string->number (cadr (command-line))))
      (count (string->number (caddr (command-line)))))
  (for-each run (iota count first)))
