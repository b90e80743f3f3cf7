;;; R7RS: writing data.

(define-module (scheme write)
  #:use-module (sleight internal r7rs-io)
  #:re-export (display (write-cyclic . write) write-shared write-simple))
