(use-modules (texinfo string-utils))
(include "../show.scm")

(define text "the quick brown fox jumps over the extraordinarily lazy dog")
(show (string->wrapped-lines text #:line-width 12)
      (fill-string text #:line-width 20 #:initial-indent "* " #:subsequent-indent "  ")
      (center-string "x" 5 #\-) (expand-tabs "\ta" 2) (escape-special-chars "a@b" #\@ #\@))
