;;; R7RS: the process.

(define-module (scheme process-context)
  #:re-export (command-line exit (primitive-exit . emergency-exit)
               (getenv . get-environment-variable) get-environment-variables))
