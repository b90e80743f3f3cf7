;;; Patterns of (ice-9 match), each with a subject that was built to match it and then perhaps
;;; spoilt. A line has the pattern, the subject, and the value of every variable or `no'.
;;;
;;; These shapes are left out, because Guile 3.0.8 departs from its own manual on them:
;;;   - ..1 with elements after it; in a vector, any ellipsis but a final `...'. It takes the
;;;     ellipsis for a variable.
;;;   - `not' of several patterns. It takes `not' for a variable.
;;;   - `. ...' anywhere but at the very end. It binds `...', which is then no ellipsis any more.
;;;   - In a quasi-pattern: ,@ (a syntax error), an ellipsis, and another quasi-pattern.
;;;   - Choices of `or' that bind different variables; and get!, or a variable inside `not', under
;;;     an ellipsis or an `or'. It leaves a variable unbound.
;;;   - A constant as a whole pattern of match-let. It tries to bind the constant.
;;;   - `x ...' with elements after it, if x is bound to what is no list. It raises an error.

(use-modules (ice-9 match) (srfi srfi-1) (srfi srfi-9))
(include "seeded.scm")

(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(define-record-type box (make-box contents) box? (contents box-contents))

;;; A sample is a pattern, the variables that it binds, and a procedure that makes a subject for
;;; it. That procedure is given a table of what the variables have stood for, to use again.

(define (sample pattern variables make) (list pattern (delete-duplicates variables) make))
(define pattern-of first)
(define variables-of second)
(define (subject-of sample known) ((third sample) known))

(define (all-variables samples) (append-map variables-of samples))
(define (subjects-of samples known) (map-in-order (lambda (it) (subject-of it known)) samples))

(define (atom) (pick '(0 1 2 2.5 x y #t #f () "s" #\c #:k)))

(define (datum)
  (case (below 8)
    ((0) (several (below 3) datum))
    ((1) (list->vector (several (below 3) atom)))
    ((2) (let ((head (atom))) (cons head (atom))))
    (else (atom))))

(define (remembered known name make)
  (let ((entry (hashq-get-handle known name)))
    (if (and entry (chance 85))
        (cdr entry)
        (let ((value (make))) (hashq-set! known name value) value))))

(define (variable name)
  (sample name (list name) (lambda (known) (remembered known name datum))))

(define (wildcard name)
  (sample name '() (lambda (known) (datum))))

(define (quotation)
  (let ((value (datum))) (sample `',value '() (const value))))

(define (leaf)
  (case (below 10)
    ((0) (wildcard '_))
    ((1) (let ((value (atom))) (sample (if (symbol? value) `',value value) '() (const value))))
    ((2) (quotation))
    (else (variable (pick '(a b c d e))))))

(define (parts depth most) (several (below (+ most 1)) (lambda () (any-pattern depth))))

;; SHAPE puts patterns together, and BUILD does the same for their subjects.
(define (compound samples shape build)
  (sample (shape (map pattern-of samples)) (all-variables samples)
          (lambda (known) (build (subjects-of samples known)))))

(define (onto-last items) (apply cons* items))

(define (dotted depth)
  (compound (several (+ 2 (below 2)) (lambda () (any-pattern depth))) onto-last onto-last))

;; How many ellipses, searches and choices are around the pattern being made.
(define repetitions 0)
(define (repeated make)
  (set! repetitions (+ repetitions 1))
  (let ((made (make)))
    (set! repetitions (- repetitions 1))
    made))

(define (run-of item least known)
  (define (fresh)
    (let ((outer (hash-map->list cons known)))
      (several (+ least (below 4))
               (lambda ()
                 (let ((own (make-hash-table)))
                   (for-each (lambda (entry) (hashq-set! own (car entry) (cdr entry))) outer)
                   (subject-of item own))))))
  (let ((run (if (symbol? (pattern-of item)) (remembered known (pattern-of item) fresh) (fresh))))
    (if (list? run) run (fresh))))

(define (repetition depth ellipsis most-after wrap)
  (let* ((before (parts depth 2))
         (after (parts depth most-after))
         (chosen (repeated (lambda () (any-pattern depth))))
         ;; These two names only ever stand for lists.
         (item (if (and (symbol? (pattern-of chosen))
                        (not (eq? (pattern-of chosen) '_))
                        (or (pair? after) (chance 50)))
                   (variable (pick '(p q)))
                   chosen)))
    (sample (wrap (append (map pattern-of before) (list (pattern-of item) ellipsis)
                          (map pattern-of after)))
            (all-variables (append before (list item) after))
            (lambda (known)
              (let* ((front (subjects-of before known))
                     (run (run-of item (if (eq? ellipsis '..1) 1 0) known)))
                (wrap (append front run (subjects-of after known))))))))

;; The same pattern as SAMPLE's, inside a list or a vector with a tag.
(define (tagged sample)
  (let* ((tag (below 3))
         (wrap (pick (list identity list->vector)))
         (join (lambda (items) (wrap (cons tag items)))))
    (compound (list sample) join join)))

(define (alternatives depth)
  (let* ((core (repeated (lambda () (any-pattern depth))))
         (choices (several (+ 1 (below 3)) (lambda () (if (chance 25) core (tagged core))))))
    (sample `(or ,@(map pattern-of choices)) (variables-of core)
            (lambda (known) (subject-of (pick choices) known)))))

(define (conjunction depth)
  (let* ((main (any-pattern depth))
         (name (pick '(a b c d e)))
         (both (list (pattern-of main) name)))
    (sample `(and ,@(if (chance 50) both (reverse both))) (cons name (variables-of main))
            (third main))))

(define (negation depth)
  (let ((other (if (zero? repetitions) (repeated (lambda () (any-pattern depth))) (quotation))))
    (sample `(not ,(pattern-of other)) '()
            (lambda (known) (if (chance 20) (subject-of other known) (datum))))))

(define (predicate depth)
  (let* ((test (pick '((number? 1 2.5) (symbol? x y) (pair? (1) (x . 2)) (list? () (1 2)))))
         (inner (several (below 2) (lambda () (variable (pick '(a b c d e)))))))
    (sample `(? ,(car test) ,@(map pattern-of inner)) (all-variables inner)
            (lambda (known) (pick (cdr test))))))

(define (contents value) (if (box? value) (box-contents value) 'unboxed))

(define (search depth)
  (let* ((step (if (chance 50) (variable (pick '(a b c d e))) (wildcard '_)))
         (target (repeated (lambda () (tagged (any-pattern depth))))))
    (sample `(,(pattern-of step) *** ,(pattern-of target)) (all-variables (list step target))
            (lambda (known)
              (fold (lambda (level tree)
                      (let* ((head (subject-of step known)) (others (several (below 2) datum)))
                        `(,head ,@others ,tree)))
                    (subject-of target known)
                    (iota (below 3)))))))

(define (quasi depth)
  (define (template depth)
    (case (below (if (zero? depth) 2 5))
      ((0) (let ((value (atom))) (sample value '() (const value))))
      ((1) (compound (list (any-pattern depth)) (lambda (items) (cons 'unquote items)) car))
      ((2) (compound (templates depth (below 3)) list->vector list->vector))
      ((3) (compound (templates depth 2) onto-last onto-last))
      (else (compound (templates depth (below 4)) identity identity))))
  (define (templates depth count) (several count (lambda () (template (- depth 1)))))
  (compound (list (template depth)) (lambda (items) (cons 'quasiquote items)) car))

(define getters '())
(define (getter)
  (let ((name (symbol-append 'get (string->symbol (number->string (length getters))))))
    (set! getters (cons name getters))
    (sample `((get! ,name)) (list name) (lambda (known) (list (datum))))))

(define (any-pattern depth)
  (if (or (zero? depth) (chance 20)) (leaf) (compound-pattern (- depth 1))))

(define (compound-pattern depth)
  (case (below 19)
    ((0 1 2) (compound (parts depth 4) identity identity))
    ((3) (dotted depth))
    ((4 5) (repetition depth (pick '(... ... ___ ..1)) 0 identity))
    ((6 7) (repetition depth (pick '(... ___)) 2 identity))
    ((8) (compound (parts depth 3) list->vector list->vector))
    ((9) (repetition depth '... 0 list->vector))
    ((10) (alternatives depth))
    ((11) (conjunction depth))
    ((12) (negation depth))
    ((13) (predicate depth))
    ((14) (compound (list (any-pattern depth))
                    (lambda (items) `(= contents ,@items))
                    (lambda (items) (make-box (car items)))))
    ((15) (compound (parts depth 2)
                    (lambda (items) `($ point ,@items))
                    (lambda (items) (apply make-point (take (append items '(0 0)) 2)))))
    ((16) (search depth))
    ((17) (quasi depth))
    (else (if (zero? repetitions) (getter) (leaf)))))

(define (whole-pattern depth)
  (if (chance 4)
      (compound (append (list (any-pattern depth)) (parts depth 2) (list (wildcard '...)))
                onto-last onto-last)
      (compound-pattern depth)))

;; VALUE with one part changed, dropped or added.
(define (spoil value)
  (cond ((and (pair? value) (chance 85))
         (case (below 8)
           ((0) (cdr value))
           ((1) (cons (atom) value))
           ((2 3 4) (cons (spoil (car value)) (cdr value)))
           (else (cons (car value) (spoil (cdr value))))))
        ((and (vector? value) (chance 85))
         (let ((items (spoil (vector->list value))))
           (if (list? items) (list->vector items) items)))
        ((and (box? value) (chance 85)) (make-box (spoil (box-contents value))))
        ((and (point? value) (chance 70)) (make-point (spoil (point-x value)) (point-y value)))
        (else (datum))))

;; The ways to use a pattern. Each gives an expression, for the pattern, the body and the subject.
(define uses
  (list (lambda (pattern body subject) `(match ,subject (,pattern ,body)))
        (lambda (pattern body subject)
          `(match ,subject (('never . _) 'early) (,pattern ,body) ((_ . _) 'no) (_ 'no)))
        (lambda (pattern body subject)
          `(match ,subject (,pattern (=> next) (next)) (,pattern ,body)))
        (lambda (pattern body subject) `((match-lambda (,pattern ,body)) ,subject))
        (lambda (pattern body subject) `((match-lambda* ((0 ,pattern) ,body)) 0 ,subject))
        (lambda (pattern body subject) `(match-let ((,pattern ,subject) ((z) '(0))) ,body))
        (lambda (pattern body subject) `(match-let again ((,pattern ,subject)) ,body))
        (lambda (pattern body subject) `(match-let* ((z ,subject) (,pattern z)) ,body))))

(for-each-seed
 (lambda ()
   (set! getters '())
   (let* ((made (whole-pattern (+ 1 (below 3))))
          (fitting (subject-of made (make-hash-table)))
          (subject (if (chance 55) (spoil fitting) fitting))
          (use (if (or (pair? (pattern-of made)) (vector? (pattern-of made)))
                   (below (length uses))
                   0))
          (body `(list ,@(map (lambda (name) (if (memq name getters) (list name) name))
                              (variables-of made)))))
     (list use (pattern-of made) subject
           (catch #t
             (lambda () (primitive-eval ((list-ref uses use) (pattern-of made) body `',subject)))
             (lambda (key . details) (if (eq? key 'match-error) 'no key)))))))
