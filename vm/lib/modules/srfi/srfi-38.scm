;;; SRFI 38: an external representation for data with shared structure.

(define-module (srfi srfi-38)
  #:re-export ((read . read-with-shared-structure))
  #:export (write-with-shared-structure))

(define* (write-with-shared-structure object #:optional (port (current-output-port)) ignored)
  "Write OBJECT to PORT, with a datum label for each part that occurs more than once."
  (write-shared object port))
