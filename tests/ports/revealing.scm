;; A port is revealed when the program gets to know its number, and survives `close` of the number.
(include "../check.scm")

(define (fresh)
  (open-input-file "/dev/null"))

(check "port->fdes" (let ((port (fresh))) (port->fdes port) (port-revealed port)))
(check "fdes->inport" (port-revealed (fdes->inport (open-fdes "/dev/null" O_RDONLY))))
(check "dup->inport" (map port-revealed (list (dup->inport (fresh)) (dup->inport (fresh) 44))))
(check "close" (let ((port (fresh))) (close (fileno port)) (read-char port)))
