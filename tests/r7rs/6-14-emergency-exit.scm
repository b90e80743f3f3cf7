(import (scheme base) (scheme process-context) (scheme write))

(display "leaving\n")
(flush-output-port)
(dynamic-wind (lambda () #f) (lambda () (emergency-exit 0)) (lambda () (display "unwound\n")))
