;;; system gets its program's status even if a handler of SIGCHLD collects every child.
(include "helpers.scm")

(sigaction SIGCHLD (lambda (_) (false-if-exception (waitpid WAIT_ANY WNOHANG))) SA_RESTART)

(check "statuses" (map (lambda (_) (status:exit-val (system "exit 4"))) (iota 5)))
