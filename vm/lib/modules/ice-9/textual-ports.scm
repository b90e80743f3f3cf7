;;; Reading and writing text, with the port as the first argument.

(define-module (ice-9 textual-ports)
  #:re-export ((read-char . get-char) (peek-char . lookahead-char) (read-line . get-line)
               ($get-string-n! . get-string-n!))
  #:export (unget-char unget-string))

(define (unget-char port char)
  "Put CHAR back, to be the next character read from PORT."
  (unread-char char port))

(define* (unget-string port text #:optional (start 0) (count (- (string-length text) start)))
  "Put back COUNT characters of TEXT from START, to be the next ones read from PORT."
  (unread-string (substring text start (+ start count)) port))
