(import (scheme base) (scheme write))
(include "show.scm")

(show (map not '(#f #t 0 ())) (map boolean? '(#f #t () nil)) (boolean=? #t #t #t) (boolean=? #f #t)
      (map symbol? '(a "a" ())) (symbol=? 'a 'a 'a) (symbol=? 'a 'A) (symbol->string 'Mixed)
      (eq? 'x (string->symbol "x")) (symbol->string (string->symbol "a b")) (symbol->string "a"))
