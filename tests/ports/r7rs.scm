;;; The input and output procedures of R7RS.

(import (scheme base) (scheme file) (scheme read) (scheme write))

(include "../check.scm")

(define name (let ((port (mkstemp "scratch-XXXXXX")))
               (let ((name (port-filename port))) (close-port port) name)))
(define (output proc) (let ((port (open-output-string))) (proc port) (get-output-string port)))
(define text (open-input-string "abcd\nef"))
(define bytes (open-input-bytevector (bytevector 1 2 3 4 5)))

(tell (list (read-string 2 text) (read-line text) (read-string 5 text) (read-string 1 text))
      (list (u8-ready? bytes) (peek-u8 bytes) (read-u8 bytes) (read-bytevector 1 bytes))
      (let ((into (make-bytevector 4 0))) (list (read-bytevector! into bytes 1 3) into))
      (list (read-bytevector 9 bytes) (eq? (read-u8 bytes) (eof-object)))
      (list (textual-port? text) (binary-port? bytes) (port? 1) (input-port-open? text))
      (begin (close-input-port text) (input-port-open? text))
      (let ((port (open-output-bytevector)))
        (write-u8 9 port)
        (write-bytevector (bytevector 1 2 3) port 1 2)
        (flush-output-port port)
        (let ((written (get-output-bytevector port)))
          (close-output-port port)
          (list written (output-port-open? port))))
      (output (lambda (port) (write-string "abcd" port 1 3) (write-string "e" port)))
      (output (lambda (port) (let ((x (list 1))) (write-shared (list x x) port))))
      (output (lambda (port) (let ((x (list 1))) (write-simple (list x x) port))))
      (begin
        (call-with-port (open-binary-output-file name) (lambda (port) (write-u8 200 port)))
        (call-with-port (open-binary-input-file name) read-u8))
      (guard (e (#t (read-error? e))) (read (open-input-string ")"))))
(delete-file name)
