;; The classes that some awkward characters belong to.
(include "regexp-spans.scm")
(define classes '(alnum alpha blank cntrl digit graph lower print punct space upper xdigit))
(for-each (lambda (code)
            (define (has-it? class)
              (string-match (format #f "[[:~a:]]" class) (string (integer->char code))))
            (write (cons (number->string code 16) (filter has-it? classes)))
            (newline))
          '(#x9 #xb #x5f #x85 #xa0 #xaa #xad #xb2 #x1c5 #x301 #x378 #x660 #x93f #x1f88 #x2003 #x2007
            #x2028 #x2160 #x24d0 #x4e2d #xe000 #x1f600))
