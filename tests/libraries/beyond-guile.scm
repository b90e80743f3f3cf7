;;; Where Guile 3.0.8 fails, or departs from the SRFI or from its own manual. The expected output
;;; follows the specification.
(include "../check.scm")
(use-modules (srfi srfi-1) (ice-9 match) (ice-9 string-fun) (system base pmatch))

(define (set text) (string->char-set text))

(check-each "lists"
  (fold-right cons* '() '(a b c) '(1 2))
  (circular-list)
  (list-ref (circular-list 'a 'b 'c) (expt 10 18))
  (list-ref '(a) -1)
  ((const 1 2)))

(check-each "strings"
  (xsubstring "abcd" 0 3 1 3)
  (let ((text (string-copy "abcd"))) (string-xcopy! text 1 "xy" 1 4) text)
  (string-replace-substring "ab" "" "-")
  (trail (lambda (note) ((@ (scheme base) string-for-each) (compose note string) "abc" "xy"))))

(check-each "impossible sizes"
  (make-vector (expt 10 13))
  (make-string (expt 10 13))
  (string-pad "" (expt 10 13))
  (iota (expt 10 13))
  (make-regexp "((a{1000}){1000}){1000}"))

(check-each "character sets"
  (let ((chars (set "abx")))
    (do ((cursor (char-set-cursor chars) (char-set-cursor-next chars cursor))
         (seen '() (cons (char-set-ref chars cursor) seen)))
        ((end-of-char-set? cursor) seen)))
  (char-set-diff+intersection (set "abc") (set "b"))
  (char-set= (char-set-complement (char-set-complement (set "az"))) (set "az")))

(check-each "matching"
  (match-letrec (((down) (list (lambda (n) (if (zero? n) 'done (down (- n 1))))))) (down 3))
  (match #(1 2 3) (#(a ... b) (list a b)))
  (match '(1 2 3) (`(1 ,@rest) rest))
  (pmatch (string #\a) ("a" 'same)))
