;;; (ice-9 match).
(include "../check.scm")
(use-modules (ice-9 match) (srfi srfi-9))

(define-record-type point (make-point x y) point? (x point-x) (y point-y))

(define classify
  (match-lambda
    (() 'empty)
    (('add a b) (+ a b))
    (('neg a) (- a))
    ((or "text" #\c 1.5 #:key #t) 'literal)
    (((a . b) . rest) (list a b rest))
    ((x x) 'twins)
    (#(a _ c) (list a c))
    (($ point 0 y) (list 'on-axis y))
    ((? symbol? name) name)
    (other (list 'other other))))

(check-each "patterns"
  (map classify (list '() '(add 1 2) '(neg 1) "text" #\c 1.5 #:key '((1 2) 3) '("a" "a") '(1 2)
                      #(1 2 3) #(1) (make-point 0 5) 'name))
  (match 5 ((and n (? odd?) (not 3) (= - m)) (list n m)))
  (map (match-lambda ((or ('a x) (x 'b)) x) ((or) 'never) ((and) 'always)) '((a 1) (2 b) 3))
  (match '(1 (2 3) x) (`(1 (,a ,(? odd? b)) x) (list a b)))
  (match #(1 2) (`#(1 ,a) a))
  (match '(1 2) ((object x) (list object x)))
  (match '(3 4) ((a (? (lambda (b) (> b a)))) 'rising))
  (match 1 (2 'two))
  (catch 'match-error (lambda () (match '(1) (() 0))) list))

(check-each "repetition"
  (match '(1 2 3) ((a ...) a))
  (match '((a 1) (b 2)) (((names values) ___) (list names values)))
  (match '(1 2 3 4) ((first middle ... y z) (list first middle y z)))
  (match '((1 2) () (3)) (((items ...) ...) items))
  (map (match-lambda (((? number? n) ..1) n) ((_ ... 'end) 'ends) (_ 'no))
       '((1 2) () (1 a) (1 . 2) (a end)))
  (match #(1 2 3) (#(a b ...) (list a b)))
  (match '(a (b (c 1) (d (e "found")))) ((path *** (? string? leaf)) (list path leaf)))
  (match '(a (b)) ((_ *** 'z) 'found) (_ 'missing))
  (eval '(match '(1) ((a ... b ...) a)) (current-module)))

(check-each "places"
  (let ((pair (cons 1 2))) (match pair (((set! put) . (get! get)) (put (get)) pair)))
  (let ((items (vector 1 2))) (match items (#(_ (set! put)) (put 'new) items)))
  (let ((p (make-point 1 2))) (match p (($ point (set! put)) (put 'new) (point-x p)))))

(check-each "forms"
  (match 1 (n (=> next) (if (odd? n) (next) 'even)) (_ 'odd))
  (match 1 (n (define twice (* n 2)) (values n twice)))
  (trail (lambda (note) (match (note '(1)) ((2) 2) ((3) 3) (_ 0))))
  ((match-lambda* ((a) 'one) ((a b) 'two)) 1 2)
  (let ((a 'outer)) (match-let (((a b) '(1 2)) (c a)) (list a b c)))
  (match-let loop (((head . tail) '(1 2 3)) (sum 0)) (if (null? tail) sum (loop tail (+ sum head))))
  (match-let* (((a) '(1)) ((b) (list a))) b)
  (let ((car cdr) (if list) (equal? #f)) (match '(a 2) (('a b) b))))
