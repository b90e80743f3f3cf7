;;; R6RS: simple input and output, which is (rnrs io ports) with defaults.

(define-module (rnrs io simple)
  #:use-module (rnrs io ports)
  #:use-module (sleight internal io-conditions)
  #:re-export (close-input-port close-output-port current-error-port current-input-port
               current-output-port eof-object eof-object? input-port? output-port?)
  #:replace (open-input-file open-output-file call-with-input-file call-with-output-file
             with-input-from-file with-output-to-file
             read-char peek-char read write-char newline display write))

($re-export-all! '(sleight internal io-conditions))

(define open-or-raise (@@ (rnrs io ports) open-or-raise))
(define put-display (@@ (rnrs io ports) put-display))

;;; Files

(define (open-input-file name)
  "A port that reads the text of the file NAME."
  (open-or-raise name O_RDONLY))

(define (open-output-file name)
  "A port that writes text to a new file NAME. It is an error if the file exists."
  (open-or-raise name (logior O_WRONLY O_CREAT O_EXCL)))

(define (call-with-input-file name procedure)
  (call-with-port (open-input-file name) procedure))

(define (call-with-output-file name procedure)
  (call-with-port (open-output-file name) procedure))

(define (with-input-from-file name thunk)
  (call-with-input-file name (lambda (port) (with-input-from-port port thunk))))

(define (with-output-to-file name thunk)
  (call-with-output-file name (lambda (port) (with-output-to-port port thunk))))

;;; Text

(define* (read-char #:optional (port (current-input-port)))
  (get-char port))

(define* (peek-char #:optional (port (current-input-port)))
  (lookahead-char port))

(define* (read #:optional (port (current-input-port)))
  (get-datum port))

(define* (write-char char #:optional (port (current-output-port)))
  (put-char port char))

(define* (newline #:optional (port (current-output-port)))
  (put-char port #\newline))

(define* (display object #:optional (port (current-output-port)))
  (put-display port object))

(define* (write object #:optional (port (current-output-port)))
  (put-datum port object))
