;;; Record types, through the macro and through the procedures.
(include "../check.scm")
(use-modules (srfi srfi-9) (srfi srfi-9 gnu))

(define-record-type <point> (make-point y x) point?
  (x point-x set-point-x!) (y point-y) (tag point-tag))
(define-record-type <other> (make-other) other?)
(define p (make-point 2 1))

(check "fields" (list (point-x p) (point-y p) (point-tag p)))
(check "predicate" (map point? (list p (make-other) 1 (vector 1 2 3))))
(check "setter" (begin (set-point-x! p 'new) (point-x p)))
(check "as values" (map (lambda (getter) (getter p)) (list point-x point-y)))
(check "printing" p)
(check "equal?"
       (list (equal? (make-point 1 2) (make-point 1 2)) (eqv? (make-point 1 2) (make-point 1 2))))
(check "wrong record" (point-x (make-other)))
(check "not a record" (set-point-x! (opaque 5) 1))
(check "constructor arity" ((opaque make-point) 1))
(check "reflection" (list (record? p) (record-type-name <point>) (record-type-fields <point>)))
(check "each definition makes a new type"
       (let ((fresh (lambda () (define-record-type t (make) t?) (cons (make) t?))))
         (let ((a (fresh)) (b (fresh)))
           (list ((cdr a) (car a)) ((cdr a) (car b))))))
(check "unknown field" (eval '(define-record-type t (make z) t? (x t-x)) (current-module)))

(define base (make-record-type 'base '(a) #:extensible? #t))
(define derived (make-record-type 'derived '(b (immutable c)) #:parent base))
(define d ((record-constructor derived) 1 2 3))
(define base-a (record-accessor base 'a))
(define base? (record-predicate base))
(check "inheritance" (list (base? d) (base-a d) ((record-accessor derived 'c) d)))
(check "not the other way" ((record-predicate derived) ((record-constructor base) 1)))
(check "immutable field" (record-modifier derived 'c))
(check "final type" (make-record-type 'more '() #:parent derived))

(define-immutable-record-type <line> (make-line from to) line?
  (from line-from with-from) (to line-to))
(define line (make-line (make-point 0 0) 'far))
(check "functional setter" (list (line-from (with-from line 'near)) (point? (line-from line))))
(check "set-field" (point-x (line-from (set-field line (line-from point-x) 9))))
(check "set-fields" (set-fields line ((line-from) 1) ((line-to) 2)))
(set-record-type-printer! <other> (lambda (record port) (display "<the other>" port)))
(check "printer" (list (make-other)))
