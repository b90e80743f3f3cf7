;;; R6RS: exceptions.

(define-module (rnrs exceptions)
  #:re-export (with-exception-handler ($guard . guard) ($raise . raise)
               ($raise-continuable . raise-continuable)))
