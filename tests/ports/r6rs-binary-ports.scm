;; Which ports R6RS calls binary, and what its transcoders refuse.
(include "../check.scm")
(include "encoded.scm")

(use-modules ((rnrs io ports) #:prefix r6rs:))

(define (transcoder mode)
  (r6rs:make-transcoder (r6rs:utf-8-codec) 'none mode))

(check "binary"
  (map r6rs:binary-port?
       (list (open-bytevector-input-port #vu8())
             (r6rs:standard-error-port)
             (open-input-string "")
             (r6rs:transcoded-port (open-bytevector-input-port #vu8()) (transcoder 'raise)))))
(check-each "mode"
  (r6rs:bytevector->string #vu8(255) (transcoder 'raise))
  (r6rs:bytevector->string #vu8(255) (transcoder 'replace))
  (r6rs:bytevector->string #vu8(255) (transcoder 'ignore)))
