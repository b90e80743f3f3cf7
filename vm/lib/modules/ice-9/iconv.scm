;;; Converting between strings and bytes in a named encoding.

(define-module (ice-9 iconv)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 textual-ports)
  #:export (string->bytevector bytevector->string call-with-encoded-output-string))

(define (encoded port encoding strategy)
  (set-port-encoding! port encoding)
  (set-port-conversion-strategy! port strategy)
  port)

(define (utf-8? encoding)
  (and encoding (or (string-ci=? encoding "UTF-8") (string-ci=? encoding "UTF8"))))

(define* (call-with-encoded-output-string encoding proc #:optional (strategy 'error))
  "Call PROC with a port, and return the bytes, in ENCODING, of what it wrote there."
  (call-with-output-bytevector (lambda (port) (proc (encoded port encoding strategy)))))

(define* (string->bytevector text encoding #:optional (strategy 'error))
  "The bytes of TEXT in ENCODING."
  (call-with-encoded-output-string encoding (lambda (port) (put-string port text)) strategy))

(define* (bytevector->string bytes encoding #:optional (strategy 'error))
  "The text that BYTES stand for in ENCODING."
  ;; A port would drop a byte-order mark, which Guile keeps in just this case.
  (if (and (eq? strategy 'error) (utf-8? encoding))
      (utf8->string bytes)
      (get-string-all (encoded (open-bytevector-input-port bytes) encoding strategy))))
