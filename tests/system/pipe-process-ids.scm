;;; port/pid-table has the number of the program behind a pipe.
(include "helpers.scm")

(define port (open-pipe* OPEN_WRITE "sleep" "100"))

(kill (hashq-ref port/pid-table port) SIGTERM)
(check "ended by" (status:term-sig (close-pipe port)))
