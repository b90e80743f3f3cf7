;; A stray byte may be in any kind of comment, and nowhere else. The errors are model-written:
;; Guile reads U+FFFD there.
(include "../check.scm")
(include "encoded.scm")

(define (loaded text)
  (with-file text
    (lambda (name)
      (catch 'read-error
        (lambda () (load name))
        (lambda (key who message arguments . rest) (list 'line (cadr arguments)))))))

(check-each "comment"
  (loaded "#!/bin/sh\n# \xe9\n!#\n1")
  (loaded "#| \xe9 #| \xe9|# \xe9|# 2")
  (loaded "#;(a \xe9 \"\xe9)\") #;'\xe9 3")
  (loaded "#\\\" ; \xe2\x82\n4")
  (loaded "\"\\\"\" ; \xe9\r\n5")
  (loaded "; coding: euc-jp \xc6\n6")
  (loaded "\xff\xfe;\x00\x00\xd8\n\x007\x00")
  (codes (loaded "; \xe9\n\"\xef\xbf\xbd\"")))

(check-each "elsewhere"
  (loaded "; \xe9\n\"; \xe9\"")
  (loaded "\n\n(list #\\; 'caf\xe9)")
  (loaded "'#{;\xe9}#")
  (loaded "#;a \xe9")
  (loaded "#!fold-case\n\xe9 ; !#")
  (loaded "#!/usr/bin/env sleight\n\"\xe9 !# \"")
  (loaded "'a#|\xe9|#"))
