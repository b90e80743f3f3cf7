;;; R7RS: the interaction environment.

(define-module (scheme repl)
  #:re-export (interaction-environment))
