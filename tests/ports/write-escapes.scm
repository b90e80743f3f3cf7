;; `write` escapes what the encoding lacks in strings and characters, whatever the strategy.
(include "../check.scm")
(include "encoded.scm")

(define (in-ascii strategy write-to)
  (bytevector->string (written "ASCII" strategy write-to) "ASCII"))

(for-each (lambda (strategy)
            (check strategy
                   (in-ascii strategy (lambda (port) (write '("éλ" #(#\λ #\x300)) port))))
            (check "symbol" (in-ascii strategy (lambda (port) (write 'aλ port)))))
          '(error substitute escape))
(check "simple-format"
       (in-ascii 'substitute (lambda (port) (simple-format port "~s ~a" "λ" "λ"))))
(check "KOI8-R" (written "KOI8-R" 'error (lambda (port) (write "яé" port))))
(read-enable 'r6rs-hex-escapes)
(check "R6RS" (in-ascii 'escape (lambda (port) (write '("λ" #\λ) port) (display "λ" port))))
