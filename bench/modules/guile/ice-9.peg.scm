(use-modules (ice-9 peg))
(include "../show.scm")

(define-peg-string-patterns
  "sum <-- product (('+' / '-') product)*
product <-- atom (('*' / '/') atom)*
atom <- number / OPEN sum CLOSE
number <-- [0-9]+
OPEN < '('
CLOSE < ')'")
(define-peg-pattern word all (+ (range #\a #\z)))
(define-peg-pattern words body (and word (* (and (ignore " ") word)) (not-followed-by peg-any)))
(define found (search-for-pattern word "12 abc 3"))
(show (peg:tree (match-pattern sum "1+2*(30-4)")) (match-pattern sum "x")
      (peg:tree (match-pattern words "to be or")) (peg:start found) (peg:end found)
      (peg:substring found) (keyword-flatten '(a) '((a 1) ((a 2) ((a 3)))))
      (context-flatten (lambda (x) (number? (car x))) '((1 2) ((3 4)))))
