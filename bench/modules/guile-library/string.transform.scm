(use-modules (string transform))
(include "../show.scm")

(show (escape-special-chars "a*b=c" "*=" #\\) (transform-string "a b c" #\space "__")
      (transform-string "hello" char-lower-case? char-upcase 1 3) (expand-tabs "a\tb" 3)
      (center-string "x" 6 #\< #\>) (left-justify-string "x" 4 #\.) (right-justify-string "x" 4)
      (collapse-repeated-chars "a    b  c") (collapse-repeated-chars "aaaab" #\a 2))
