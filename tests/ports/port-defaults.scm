;; New ports take the default encoding and strategy, unless they are made for bytes.
(include "../check.scm")
(include "encoded.scm")

(define-syntax-rule (check-ports port ...)
  (begin (check 'port (let ((made port))
                        (values (port-encoding made) (port-conversion-strategy made))))
         ...))

(with-fluids ((%default-port-encoding "KOI8-R") (%default-port-conversion-strategy 'escape))
  (check-ports (open-input-string "")
               (car (pipe))
               (open "/dev/null" O_RDONLY)
               (open-file "/dev/null" "rb")
               (tmpfile)
               (car (socketpair AF_UNIX SOCK_STREAM 0))
               (%make-void-port "w")
               (make-soft-port (make-vector 5 #f) "r")
               (open-bytevector-input-port #vu8())
               (make-custom-binary-input-port "name" list #f #f #f)))

(check "named as it was given" (port-encoding (reading #vu8() "latin1")))
