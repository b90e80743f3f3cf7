(define-module (shapes all)
  #:use-module (shapes square)
  #:re-export (area (sides . square-sides)))
