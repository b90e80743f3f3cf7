(define-library (parts stack)
  (export push)
  (import (scheme base))
  (begin (define (push item stack) (cons item stack))))
