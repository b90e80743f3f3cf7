(import (scheme base) (scheme char) (scheme write))
(include "show.scm")

(define (comparing . tests)
  (map (lambda (test) (list (test #\a #\a #\a) (test #\a #\B #\c) (test #\b #\a))) tests))
(define (of test) (map test (string->list "aZ5 λ٤")))

(show (map char->integer
           '(#\alarm #\backspace #\delete #\escape #\newline #\null #\return #\space #\tab #\x3bb))
      (map char? '(#\a "a")) (comparing char=? char<? char>? char<=? char>=?)
      (comparing char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?)
      (of char-alphabetic?) (of char-numeric?) (of char-whitespace?) (of char-upper-case?)
      (of char-lower-case?) (of digit-value) (integer->char 955) (integer->char #xd800)
      (list->string (of char-upcase)) (list->string (of char-downcase)) (char-foldcase #\Σ))
