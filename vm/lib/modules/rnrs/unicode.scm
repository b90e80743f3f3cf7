;;; The Unicode library of R6RS.

(define-module (rnrs unicode)
  #:version (6)
  #:re-export (char-upcase char-downcase char-titlecase char-foldcase char-ci=? char-ci<?
               char-ci>? char-ci<=? char-ci>=? char-alphabetic? char-numeric? char-whitespace?
               char-upper-case? char-lower-case? char-general-category string-upcase
               string-downcase string-titlecase string-foldcase string-ci=? string-ci<?
               string-ci>? string-ci<=? string-ci>=? string-normalize-nfc string-normalize-nfd
               string-normalize-nfkc string-normalize-nfkd)
  #:export (char-title-case?))

(define (char-title-case? char)
  "Whether CHAR is a title-case letter."
  (eq? (char-general-category char) 'Lt))
