;;; (rnrs lists) and (rnrs unicode).
(include "../check.scm")
(use-modules (rnrs lists) (rnrs unicode))

(check-each "lists"
  (list (find even? '(1 2)) (memp even? '(1 2 3)) (assp even? '((1) (2))))
  (list (exists > '(1 3) '(2 2)) (for-all - '(1 2)))
  (list (fold-left list 0 '(1 2)) (fold-left list 0 '(1) '(2)) (fold-right list 0 '(1 2)))
  (list (remp odd? '(1 2)) (remove "a" '("a" "b")) (remv 1 '(1 2)) (remq 'a '(a b)))
  (partition odd? '(1 2 3)))

(check-each "unicode"
  (list (char-foldcase #\A) (char->integer (char-foldcase #\x3c2)) (string-foldcase "AbC"))
  (map char-title-case? '(#\A #\x1c5)))
