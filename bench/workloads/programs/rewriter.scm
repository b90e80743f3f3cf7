;; A term rewriter. It completes the axioms of some groups by the method of Knuth and Bendix, uses
;; the result to simplify random words, and does arithmetic on Peano numerals.
(import (scheme base) (scheme cxr) (scheme write))

;;; Terms. A variable is an integer, and anything else is (OPERATOR ARGUMENT ...).

(define variable? integer?)
(define operator car)
(define arguments cdr)

(define (any? test items)
  (and (pair? items) (or (test (car items)) (any? test (cdr items)))))

(define (every? test items)
  (or (null? items) (and (test (car items)) (every? test (cdr items)))))

(define (keep test items)
  (cond ((null? items) '())
        ((test (car items)) (cons (car items) (keep test (cdr items))))
        (else (keep test (cdr items)))))

(define (append-map procedure items)
  (apply append (map procedure items)))

(define (size term)
  (if (variable? term) 1 (apply + 1 (map size (arguments term)))))

(define (occurs? variable term)
  (if (variable? term)
      (= variable term)
      (any? (lambda (argument) (occurs? variable argument)) (arguments term))))

(define (map-variables procedure term)
  (if (variable? term)
      (procedure term)
      (cons (operator term)
            (map (lambda (argument) (map-variables procedure argument)) (arguments term)))))

(define (highest-variable term)
  (if (variable? term) term (apply max 0 (map highest-variable (arguments term)))))

;;; Matching and unification. Bindings are association lists, and #f is failure.

(define (match pattern term bindings)
  (cond ((not bindings) #f)
        ((variable? pattern)
         (let ((bound (assv pattern bindings)))
           (cond ((not bound) (cons (cons pattern term) bindings))
                 ((equal? (cdr bound) term) bindings)
                 (else #f))))
        ((or (variable? term) (not (eq? (operator pattern) (operator term)))) #f)
        (else (pairwise match (arguments pattern) (arguments term) bindings))))

(define (pairwise step lefts rights bindings)
  (if (null? lefts)
      bindings
      (pairwise step (cdr lefts) (cdr rights) (step (car lefts) (car rights) bindings))))

(define (resolve term bindings)
  (map-variables (lambda (variable)
                   (cond ((assv variable bindings) => (lambda (b) (resolve (cdr b) bindings)))
                         (else variable)))
                 term))

(define (unify left right bindings)
  (and bindings
       (let ((left (resolve left bindings)) (right (resolve right bindings)))
         (cond ((eqv? left right) bindings)
               ((variable? left) (and (not (occurs? left right)) (cons (cons left right) bindings)))
               ((variable? right) (unify right left bindings))
               ((eq? (operator left) (operator right))
                (pairwise unify (arguments left) (arguments right) bindings))
               (else #f)))))

;;; Rewriting, innermost first.

(define-record-type rule (make-rule left right) rule? (left rule-left) (right rule-right))

(define steps 0)

(define (normalise term rules)
  (define (build template bindings)
    (if (variable? template)
        (cond ((assv template bindings) => cdr) (else template))
        (reduce (cons (operator template)
                      (map (lambda (part) (build part bindings)) (arguments template))))))
  (define (reduce term)
    (let try ((rules rules))
      (cond ((null? rules) term)
            ((match (rule-left (car rules)) term '())
             => (lambda (bindings)
                  (set! steps (+ steps 1))
                  (build (rule-right (car rules)) bindings)))
            (else (try (cdr rules))))))
  (build term '()))

;;; The lexicographic path order.

(define precedence '(inverse * d c b a e))

(define (outranks? f g)
  (memq g (cdr (memq f precedence))))

(define (greater? s t)
  (define (dominates?) (every? (lambda (part) (greater? s part)) (arguments t)))
  (cond ((variable? s) #f)
        ((variable? t) (occurs? t s))
        ((any? (lambda (part) (or (equal? part t) (greater? part t))) (arguments s)) #t)
        ((eq? (operator s) (operator t))
         (let compare ((these (arguments s)) (those (arguments t)))
           (cond ((null? these) #f)
                 ((equal? (car these) (car those)) (compare (cdr these) (cdr those)))
                 (else (and (greater? (car these) (car those)) (dominates?))))))
        (else (and (outranks? (operator s) (operator t)) (dominates?)))))

;;; Completion. An equation is a list of two terms.

(define (critical-pairs outer inner)
  (let* ((offset (+ 1 (highest-variable (rule-left outer))))
         (rename (lambda (term) (map-variables (lambda (v) (+ v offset)) term)))
         (left (rename (rule-left inner)))
         (right (rename (rule-right inner))))
    (let visit ((term (rule-left outer)) (plug (lambda (hole) hole)))
      (if (variable? term)
          '()
          (let next ((before '())
                     (after (arguments term))
                     (found (let ((bindings (unify term left '())))
                              (if bindings
                                  `((,(resolve (plug right) bindings)
                                     ,(resolve (rule-right outer) bindings)))
                                  '()))))
            (if (null? after)
                found
                (next (cons (car after) before)
                      (cdr after)
                      (append (visit (car after)
                                     (lambda (hole)
                                       (plug `(,(operator term)
                                               ,@(reverse before) ,hole ,@(cdr after)))))
                              found))))))))

(define (weight equation)
  (+ (size (car equation)) (size (cadr equation))))

(define (lightest equations)
  (let loop ((best (car equations)) (rest (cdr equations)))
    (cond ((null? rest) best)
          ((< (weight (car rest)) (weight best)) (loop (car rest) (cdr rest)))
          (else (loop best (cdr rest))))))

(define (orient equation)
  (let ((s (car equation)) (t (cadr equation)))
    (cond ((greater? s t) (make-rule s t))
          ((greater? t s) (make-rule t s))
          (else (error "cannot orient" equation)))))

(define (complete equations rules)
  (let ((open (keep (lambda (equation) (not (equal? (car equation) (cadr equation))))
                    (map (lambda (equation) (map (lambda (side) (normalise side rules)) equation))
                         equations))))
    (if (null? open)
        rules
        (let* ((new (orient (lightest open)))
               (stays? (lambda (old)
                         (equal? (normalise (rule-left old) (list new)) (rule-left old))))
               (kept (cons new (keep stays? rules))))
          (complete (append (map (lambda (old) (list (rule-left old) (rule-right old)))
                                 (keep (lambda (old) (not (stays? old))) rules))
                            (append-map (lambda (old)
                                          (append (critical-pairs new old)
                                                  (critical-pairs old new)))
                                        kept)
                            open)
                    kept)))))

;;; Experiments.

(define group-axioms
  '(((* (* 0 1) 2) (* 0 (* 1 2))) ((* (e) 0) 0) ((* (inverse 0) 0) (e))))

(define (word letters)
  (if (null? (cdr letters)) letters `(* (,(car letters)) ,(word (cdr letters)))))

(define (presentation . relators)
  (append group-axioms (map (lambda (letters) (list (word letters) '(e))) relators)))

(define seed 2024)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (random-term depth)
  (cond ((= depth 0) (list-ref '((a) (b)) (random 2)))
        ((= (random 4) 0) `(inverse ,(random-term (- depth 1))))
        (else (let* ((left (random-term (- depth 1))) (right (random-term (- depth 1))))
                `(* ,left ,right)))))

(define (study name equations)
  (let ((rules (complete equations '())))
    (do ((i 0 (+ i 1))
         (seen '() (let ((element (normalise (random-term 6) rules)))
                     (if (member element seen) seen (cons element seen)))))
        ((= i 150) (report name (length rules) 'rules (length seen) 'elements)))))

(define arithmetic
  (map (lambda (equation) (apply make-rule equation))
       '(((+ (zero) 0) 0)
         ((+ (next 0) 1) (next (+ 0 1)))
         ((* (zero) 0) (zero))
         ((* (next 0) 1) (+ 1 (* 0 1)))
         ((factorial (zero)) (next (zero)))
         ((factorial (next 0)) (* (next 0) (factorial 0)))
         ((fibonacci (zero)) (zero))
         ((fibonacci (next (zero))) (next (zero)))
         ((fibonacci (next (next 0))) (+ (fibonacci 0) (fibonacci (next 0)))))))

(define (numeral n)
  (if (= n 0) '(zero) `(next ,(numeral (- n 1)))))

(define (report . items)
  (write items)
  (newline))

(study 'free (presentation))
(study 'triangle (presentation '(a a) '(b b b) '(a b a b)))
(study 'square (presentation '(a a) '(b b) '(a b a b a b a b)))
(study 'tetrahedron (presentation '(a a) '(b b b) '(a b a b a b)))
(study 'cube (presentation '(a a) '(b b b) '(a b a b a b a b)))
(report 'factorial (- (size (normalise `(factorial ,(numeral 8)) arithmetic)) 1))
(report 'fibonacci (- (size (normalise `(fibonacci ,(numeral 22)) arithmetic)) 1))
(report steps 'steps)
