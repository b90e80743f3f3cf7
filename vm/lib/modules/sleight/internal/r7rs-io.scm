;;; The input and output procedures of R7RS that the default environment lacks.

(define-module (sleight internal r7rs-io)
  #:use-module (ice-9 binary-ports)
  #:re-export (eof-object read-line (char-ready? . u8-ready?) (force-output . flush-output-port)
               (write . write-simple))
  #:export (textual-port? binary-port? input-port-open? output-port-open?
            open-binary-input-file open-binary-output-file
            read-string read-u8 peek-u8 read-bytevector read-bytevector!
            write-string write-u8 write-bytevector))

(define (textual-port? object)
  "Whether OBJECT is a port that can carry characters, as every port can."
  (port? object))

(define (binary-port? object)
  "Whether OBJECT is a port that can carry bytes, as every port can."
  (port? object))

(define (input-port-open? port)
  "Whether PORT can still be read."
  (and (not (port-closed? port)) (input-port? port)))

(define (output-port-open? port)
  "Whether PORT can still be written."
  (and (not (port-closed? port)) (output-port? port)))

(define (open-binary-input-file name)
  "A port that reads the bytes of the file NAME."
  (open-file name "rb"))

(define (open-binary-output-file name)
  "A port that writes the bytes of the file NAME afresh."
  (open-file name "wb"))

(define* (read-string count #:optional (port (current-input-port)))
  "The next COUNT characters from PORT, fewer at its end, or the end-of-file object."
  (get-string-n port count))

(define* (read-u8 #:optional (port (current-input-port)))
  "The next byte from PORT, or the end-of-file object."
  (get-u8 port))

(define* (peek-u8 #:optional (port (current-input-port)))
  "What read-u8 would return, without moving past it."
  (lookahead-u8 port))

(define* (read-bytevector count #:optional (port (current-input-port)))
  "The next COUNT bytes from PORT, fewer at its end, or the end-of-file object."
  (get-bytevector-n port count))

(define* (read-bytevector! bytes #:optional (port (current-input-port))
                           (start 0) (end (bytevector-length bytes)))
  "Fill BYTES from START to END from PORT. Return how many were read, or the end-of-file object."
  (get-bytevector-n! port bytes start (- end start)))

(define* (write-string text #:optional (port (current-output-port))
                       (start 0) (end (string-length text)))
  "Write the characters of TEXT from START to END to PORT."
  (put-string port text start (- end start)))

(define* (write-u8 byte #:optional (port (current-output-port)))
  "Write BYTE to PORT."
  (put-u8 port byte))

(define* (write-bytevector bytes #:optional (port (current-output-port))
                           (start 0) (end (bytevector-length bytes)))
  "Write BYTES from START to END to PORT."
  (put-bytevector port bytes start (- end start)))
