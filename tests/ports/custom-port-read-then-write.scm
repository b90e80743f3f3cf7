;; A write to a custom port goes where the program is, not where reading ahead has got to.
(include "../check.scm")
(include "encoded.scm")

(use-modules (rnrs bytevectors))

(define store (string->utf8 "abcdef"))
(define at 0)

(define (advance! count)
  (set! at (+ at count))
  count)

(define port
  (make-custom-binary-input/output-port
   "store"
   (lambda (bytes start count)
     (let ((count (min count (- 6 at))))
       (bytevector-copy! store at bytes start count)
       (advance! count)))
   (lambda (bytes start count)
     (bytevector-copy! bytes start store at count)
     (advance! count))
   (lambda () at)
   (lambda (position) (set! at position))
   #f))

(check "first" (read-char port))
(display "X" port)
(check "next" (read-char port))
(check "afterwards" (list (ftell port) (utf8->string store)))
