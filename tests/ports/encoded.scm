;;; What the cases about encodings include.

(use-modules (ice-9 binary-ports) (ice-9 iconv) (ice-9 rdelim) (ice-9 textual-ports))

(define (set-up port encoding strategy)
  (set-port-encoding! port encoding)
  (set-port-conversion-strategy! port strategy)
  port)

(define* (reading bytes encoding #:optional (strategy 'error))
  (set-up (open-bytevector-input-port bytes) encoding strategy))

;; The bytes that (WRITE-TO port) makes.
(define (written encoding strategy write-to)
  (call-with-output-bytevector (lambda (port) (write-to (set-up port encoding strategy)))))

(define (codes text)
  (map char->integer (string->list text)))

;; Calls PROCEDURE with the name of a new file that holds CONTENTS, a byte for each character.
(define (with-file contents procedure)
  (let* ((port (mkstemp (string-append (or (getenv "TMPDIR") "/tmp") "/ports-XXXXXX")))
         (name (port-filename port)))
    (put-bytevector port (string->bytevector contents "ISO-8859-1"))
    (close-port port)
    (dynamic-wind (lambda () #t) (lambda () (procedure name)) (lambda () (delete-file name)))))

(define (file-bytes name)
  (call-with-input-file name get-bytevector-all #:binary #t))
