;;; Local procedures that become jumps, loops or closures, and variables that need boxes.
(include "../check.scm")

(check "loop arguments move at once"
       (let loop ((a 1) (b 2) (c 3) (n 4)) (if (= n 0) (list a b c) (loop b c a (- n 1)))))
(check "and are computed from the old values"
       (let loop ((a 0) (b 1) (n 10)) (if (= n 0) a (loop (+ a b) (* a 2) (- n 1)))))
(define (rotate a b c n) (if (= n 0) (list a b c) (rotate c a b (- n 1))))
(check "as do those of a tail call" (rotate 1 2 3 4))
(check "the callee is also an argument" ((opaque (lambda (f x) (f x f))) (lambda (x f) x) 7))
(check "each turn of a loop has its own variables"
       (map (lambda (get) (get))
            (do ((i 0 (+ i 1)) (getters '() (cons (lambda () i) getters))) ((= i 3) getters))))
(check "even if they are assigned"
       (map (lambda (get) (get))
            (let loop ((i 0) (getters '()))
              (if (= i 3)
                  getters
                  (let ((next (+ i 1)))
                    (set! i (* i 10))
                    (loop next (cons (lambda () i) getters)))))))
(check "an inner loop continues the outer"
       (let outer ((i 0) (found '()))
         (if (= i 3)
             found
             (let inner ((j 0) (found found))
               (if (> j i) (outer (+ i 1) found) (inner (+ j 1) (cons j found)))))))
(check "a loop as an operand" (list 'a (let loop ((i 0)) (if (= i 3) i (loop (+ i 1)))) 'b))
(check "a state machine"
       (let ()
         (define (even n) (if (= n 0) 'even (odd (- n 1))))
         (define (odd n) (if (= n 0) 'odd (even (- n 1))))
         (if (opaque #t) (even 7) (odd 7))))
(check "mutual closures"
       (let ((step (opaque 1)))
         (define (even? n) (or (= n 0) (odd? (- n step))))
         (define (odd? n) (and (> n 0) (even? (- n step))))
         (map (lambda (f) (f 6)) (list even? odd?))))
(check "a procedure uses a later definition"
       (let () (define (get) later) (define later (opaque 5)) (get)))
(check "and is stored before it"
       (let () (define table (list (lambda () later))) (define later (opaque 5)) ((car table))))
(check "a value refers to itself"
       (letrec ((stream (cons 1 (lambda () stream)))) (car ((cdr stream)))))
(check "a definition is used too early"
       (false-if-exception
        (let () (define (get) (+ later 1)) (define early (get)) (define later (opaque 5)) early)))
(check "a redefined local procedure"
       (let () (define (f) 1) (define (g) (f)) (set! f (lambda () 2)) (g)))
(check "closures share an assigned variable"
       (let* ((n 0) (up! (lambda () (set! n (+ n 1)))) (get (lambda () n)))
         ((opaque up!))
         (up!)
         (list n ((opaque get)))))
(check "an assigned variable in a loop"
       (let ((sum 0)) (do ((i 0 (+ i 1))) ((= i 5) sum) (set! sum (+ sum i)))))
(check "a copy does not follow an assignment" (let* ((a (opaque 1)) (b a)) (set! a 2) (list a b)))
(check "operands go from left to right"
       (trail (lambda (note) (list (note 1) (+ (note 2) (note 3)) (note 4)))))
(check "conditions"
       (map (lambda (x)
              (list (if (and (pair? x) (or (null? (cdr x)) (not (car x)))) 'yes 'no)
                    (or (null? x) (and (pair? x) (car x)))
                    (case x ((1 2) 'small) ((a) 'letter) (else 'other))))
            '(() (1) (#f 2) (1 2) 2 a)))
