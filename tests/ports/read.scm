;;; `read' on ports: options, directives and extensions.

(include "../check.scm")

(define (read-all text)
  (let ((port (open-input-string text)))
    (let next ()
      (let ((datum (read port)))
        (if (eof-object? datum) '() (cons datum (next)))))))

(tell (read-all "a #!fold-case B (C) #!no-fold-case D")
      (map keyword? (read-all ":a b: #:c"))
      (begin (read-set! keywords 'prefix) (map keyword? (read-all ":a b: #:c")))
      (begin (read-set! keywords 'postfix) (map keyword? (read-all ":a b: #:c")))
      (begin (read-set! keywords #f) (read-enable 'r7rs-symbols))
      (map symbol->string (read-all "|a b|"))
      (read-disable 'r7rs-symbols)
      (read-enable 'no-such-option)
      (read-all "(a")
      (let ((port (open-input-string "(a) rest")))
        (read port)
        (list (port-column port) (read-char port)))
      (let ((syntax (read-syntax (open-input-string "\n (a b)"))))
        (list (syntax->datum syntax) (assq-ref (syntax-source syntax) 'line))))

(define text (read (current-load-port))) "data in the program"
(tell text)

(read-hash-extend #\% (lambda (char port) (list 'percent (read port))))
(tell (read-all "(a #%(b #%c) . #%d) #(#%1)")
      (begin (read-hash-extend #\% #f) (read-all "#%a")))
