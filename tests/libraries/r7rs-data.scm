;;; The data procedures that R7RS adds to Guile's, or defines otherwise.
(include "../check.scm")
(import (scheme base) (scheme char))

(define (codes text) (map char->integer (string->list text)))

(check-each "lists"
  (list (boolean=? #t #t #t) (boolean=? #t #f) (symbol=? 'a 'a) (symbol=? 'a 'a 'b))
  (list (member 2.0 '(1 2) =) (assoc 2.0 '((1 . a) (2 . b)) =) (map + '(1 2 3) '(1 2)))
  (list (list-copy '(1 . 2)) (list-copy 5)))

(check-each "vectors"
  (list (vector-map - #(1 2)) (vector-map + #(1 2) #(10)) (vector-append #(1) #(2 3)))
  (trail (lambda (note) (vector-for-each note #(1 2)) (vector-for-each (compose note +) #(1) #(2))))
  (list (vector->list #(1 2 3) 1) (string->vector "abc" 1) (vector->string #(#\a #\b #\c) 0 2)))

(check-each "strings"
  (list (string-map char-upcase "ab") (string-map (lambda (a b) b) "abc" "xy"))
  (trail (lambda (note) (string-for-each note "ab")))
  (list (string-upcase "stra\xdfe") (string-foldcase "Stra\xdfe"))
  (codes (string-downcase "\u0391\u03a3"))
  (list (char-foldcase #\A) (map digit-value (string->list "7a\u0664"))))
