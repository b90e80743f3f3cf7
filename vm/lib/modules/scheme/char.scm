;;; R7RS: characters and case.

(define-module (scheme char)
  #:re-export (char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase
               char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace?
               string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>?
               ($r7rs-string-downcase . string-downcase) ($r7rs-string-upcase . string-upcase)))
