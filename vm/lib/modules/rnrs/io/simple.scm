;;; R6RS: simple input and output.

(define-module (rnrs io simple)
  #:use-module (sleight r7rs-io)
  #:use-module (sleight io-conditions)
  #:re-export (call-with-input-file call-with-output-file open-input-file open-output-file
               with-input-from-file with-output-to-file close-input-port close-output-port
               current-error-port current-input-port current-output-port display eof-object
               eof-object? input-port? newline output-port? peek-char read read-char write
               write-char))

(module-re-export! (current-module) ($exported-names (resolve-interface '(sleight io-conditions))))
