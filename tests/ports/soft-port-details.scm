;; A soft port's procedures get characters in any encoding, and the sixth says what is ready.
(include "../check.scm")
(include "encoded.scm")

(define (soft get-char . count-waiting)
  (make-soft-port (apply vector #f write #f get-char #f count-waiting) "rw"))

(display "é\n" (set-up (soft #f) "ISO-8859-1" 'error))
(newline)
(check "read" (read-char (set-up (soft (lambda () #\é)) "ISO-8859-1" 'error)))
(check-each "ready" (char-ready? (soft #f (lambda () 0))) (char-ready? (soft #f (lambda () 2))))
(check "too short" (make-soft-port (vector #f) "r"))
