(use-modules (srfi srfi-67))
(include "../show.scm")

(show (default-compare '(1 "a") '(1 "b")) (default-compare #(1 2) #(1)) (string-compare-ci "a" "A")
      (if3 (integer-compare 1 2) 'less 'same 'more) (chain<? number-compare 1 2 3)
      (min-compare default-compare 'b "z" 3 #\c) (kth-largest integer-compare 1 5 3 9 7)
      (refine-compare 0 0 (boolean-compare #t #f)) (pairwise-not=? symbol-compare 'a 'b 'a)
      (select-compare 1 'a (number? 0) (symbol? 0))
      (sort '(b 2 "s" () #t (1)) (<? default-compare)))
