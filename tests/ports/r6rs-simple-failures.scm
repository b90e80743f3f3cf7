;; R6RS simple I/O raises conditions for each kind of failure, and overwrites no file.
(include "../check.scm")
(include "encoded.scm")

(use-modules ((rnrs io simple) #:prefix simple:) ((rnrs io ports) #:prefix r6rs:)
             ((rnrs exceptions) #:select (guard)))

(define-syntax-rule (check-raises is? expression ...)
  (check 'is? (list (guard (condition (#t (is? condition))) expression 'returned) ...)))

(define (full)
  (open-file "/dev/full" "w0"))

(check-raises r6rs:i/o-write-error?
  (simple:display 1 (full)) (simple:write 1 (full))
  (simple:newline (full)) (simple:write-char #\a (full)))
(check-raises r6rs:i/o-decoding-error?
  (simple:read (reading #vu8(255) "UTF-8")) (simple:peek-char (reading #vu8(255) "UTF-8")))
(check-raises r6rs:i/o-encoding-error?
  (written "ASCII" 'error (lambda (port) (simple:display "λ" port))))
(with-file "kept"
  (lambda (name)
    (check-raises r6rs:i/o-file-already-exists-error?
      (simple:open-output-file name) (simple:with-output-to-file name newline))
    (check "contents" (simple:call-with-input-file name simple:read))))
