;;; waitpid waits for any child, for a group, or for a child to stop.
(include "helpers.scm")

(define (awaits? whom child)
  (= (car (waitpid whom)) child))

(check "any" (awaits? WAIT_ANY (start-child (const 0))))
(check "this group" (awaits? WAIT_MYPGRP (start-child (const 0))))

(define child (start-child (lambda () (sleep 100))))
(setpgid child child)
(check "not yet" (car (waitpid child WNOHANG)))
(kill child SIGSTOP)
(check "stopped" (= (status:stop-sig (cdr (waitpid child WUNTRACED))) SIGSTOP))
(kill child SIGKILL)
(check "another group" (awaits? (- child) child))
