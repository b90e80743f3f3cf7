(use-modules (sxml simple))
(include "../show.scm")

(define text
  "<?xml version='1.0'?><a xmlns:n='urn:n' k='v &amp; w'> <n:b/>λ<![CDATA[<c>]]>&e;</a>")
(define (parse . options) (apply xml->sxml text #:entities '((e . "E")) options))
(show (parse) (parse #:namespaces '((m . "urn:n")) #:trim-whitespace? #t) (sxml->string (parse))
      (output (sxml->xml '(p (@ (title "\"<")) "a < b" (br) (*PI* go "now"))))
      (error-key (xml->sxml "<a></b>")))
