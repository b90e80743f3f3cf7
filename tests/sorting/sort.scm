;;; Sorting and merging.
(include "../check.scm")
(use-modules (rnrs sorting))

(define (scrambled count) (map (lambda (n) (modulo (* n 7919) 101)) (iota count)))
(define (by-car a b) (< (car a) (car b)))

(check-each "sorting"
  (list (sort '(3 1 2) <) (sort #(3 1 2) >) (sort '() <) (sort #() <) (sort "bca" char<?))
  (list (sort! (list 2 1) <) (sort-list '(2 1) <) (sort-list! (list 2 1) <)
        (stable-sort! (list 1) <))
  (let ((items (vector 4 3 2 1))) (restricted-vector-sort! items < 1 3) items)
  (let ((items (vector 2 1))) (sort! items (lambda (a b) (< a b))) items)
  (stable-sort (map cons (map (lambda (n) (modulo n 3)) (iota 20)) (iota 20)) by-car)
  (sort 5 <)
  (sort '(1 . 2) <)
  (sort '(1 a) <))

(check-each "built-in comparisons"
  (sort '(2.5 -1 1/2 -inf.0 3) <)
  (list (stable-sort '(1.0 0.0 1 -0.0 -2.5 0) <) (stable-sort '(1.0 0.0 1 -0.0 -2.5 0) >))
  (sort (list 9007199254740993 9007199254740992.0 (expt 10 20)) >)
  (sort '("pear" "" "pearl-barley" "pearl-barlex" "Pear") string<?)
  (list (stable-sort '("b" "A" "a" "B") string-ci>?) (sort '(#\b #\a #\c) char>?))
  (let ((sorted (sort (iota 10000) >))) (list (car sorted) (length sorted))))

(check "every length agrees with the built-in comparison"
       (and-map (lambda (count)
                  (equal? (sort (scrambled count) (lambda (a b) (< a b)))
                          (sort (scrambled count) <)))
                (iota 30)))

(check-each "merging"
  (list (merge '((1 . a) (3 . a)) '((1 . b) (2 . b)) by-car) (merge! (list 1) '() <))
  (merge '(1) 2 <)
  (list (sorted? '(1 1 2) <) (sorted? #(2 1) <) (sorted? '() <)))

(check-each "R6RS"
  (list (list-sort < '(2 1)) (vector-sort < #(2 1)))
  (let ((items (vector 2 1))) (vector-sort! < items) items))
