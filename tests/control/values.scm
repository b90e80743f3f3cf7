;;; Multiple values in every kind of continuation.
(include "../check.scm")
(use-modules (srfi srfi-11))

(define (give . results) (apply values results))
(define (two) (values (opaque 1) 2))

(check "known producer and consumer"
       (call-with-values (lambda () (values 1 2)) (lambda (a b) (- a b))))
(check "unknown producer" (call-with-values (opaque two) (lambda (a b) (list b a))))
(check "unknown consumer" (call-with-values two (opaque list)))
(check "first-class" ((opaque call-with-values) two cons))
(check "one value" (call-with-values (lambda () 1) list))
(check "no values" (call-with-values give (lambda () 'none)))
(check "rest" (call-with-values (lambda () (give 1 2 3)) (lambda (a . more) (list a more))))
(check "from both branches"
       (map (lambda (x) (call-with-values (lambda () (if x (values 1 2) (give 3 4))) +)) '(#t #f)))
(check "from a loop"
       (call-with-values (lambda () (let loop ((i 0)) (if (= i 3) (values i 'end) (loop (+ i 1)))))
         list))
(check "extra values are dropped" (list (two) (give 3 4 5)))
(check "ignored" (begin (give) (two) 'fine))
(check "too few for one" (list (give)))
(check "too many" (false-if-exception (call-with-values (lambda () (give 1 2 3)) (lambda (a b) a))))
(check "too few" (false-if-exception (call-with-values (lambda () (give 1)) (lambda (a b) a))))
(check "let-values is parallel"
       (let ((a 'outer)) (let-values (((a b) (two)) ((c . d) (values a 0))) (list a b c d))))
(check "let*-values" (let*-values (((a b) (two)) (all (values a b))) all))
(check "define-values" (let () (define-values (a . b) (give 1 2 3)) (list a b)))
(check "through a binding" (with-fluids (((make-fluid) 1)) (two)))
(check "many" (call-with-values (lambda () (apply values (iota 1000))) +))
(define swapped (opaque (lambda (a b c) (values c b a))))
(check "straight into the caller's variables"
       (let ((before (opaque 'kept)))
         (let*-values (((a b c) (swapped 1 2 3)) ((d e f) (swapped a b c)))
           (list before a b c d e f))))
(check "but not too few of those"
       (false-if-exception (let-values (((a b) (swapped 1 2 3))) a)))
