;; A declared encoding has iconv's names, with iconv's meanings.
(include "../check.scm")
(include "encoded.scm")

(define (loaded text)
  (codes (with-file text load)))

(check-each "declared"
  (loaded "; coding: cp437\n\"\x80\"")
  (loaded "; coding: iso-8859-9\n\"\x80\xfd\"")
  (loaded "; -*- coding: iso_8859-2:1987 -*-\n\"\xb1\"")
  (loaded "#!\ncoding: eucJP\n!#\n\"\xc6\xfc\""))
