;;; R6RS: simple input and output.

(define-module (rnrs io simple)
  #:use-module ((rnrs io ports) #:select (eof-object))
  #:use-module (sleight internal io-conditions)
  #:re-export (close-input-port close-output-port current-error-port current-input-port
               current-output-port display eof-object eof-object? input-port? newline output-port?
               peek-char read read-char write write-char)
  #:replace ((open-input . open-input-file) (open-output . open-output-file)
             (call-with-input . call-with-input-file) (call-with-output . call-with-output-file)
             (with-input . with-input-from-file) (with-output . with-output-to-file)))

($re-export-all! '(sleight internal io-conditions))

(define call-with-file-conditions (@@ (rnrs io ports) call-with-file-conditions))

(define (open-input name)
  (call-with-file-conditions name open-input-file))

(define (open-output name)
  (call-with-file-conditions name open-output-file))

(define (call-with-input name procedure)
  (call-with-port (open-input name) procedure))

(define (call-with-output name procedure)
  (call-with-port (open-output name) procedure))

(define (with-input name thunk)
  (call-with-input name (lambda (port) (with-input-from-port port thunk))))

(define (with-output name thunk)
  (call-with-output name (lambda (port) (with-output-to-port port thunk))))
