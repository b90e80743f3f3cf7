;;; A forked child that is killed does not write what its parent had pending.
(include "helpers.scm")

(display "once\n")
(define child (primitive-fork))
(when (zero? child)
  (sleep 100))
(kill child SIGTERM)

(check "ended by" (status:term-sig (cdr (waitpid child))))
