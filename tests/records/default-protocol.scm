;;; A record with no protocol takes every field, whatever protocol its parent has.
(import (rnrs records syntactic))

(define-record-type shape
  (fields name sides)
  (protocol (lambda (new) (lambda (sides) (new 'polygon sides)))))
(define-record-type tile (parent shape) (fields colour))

(let ((tile (make-tile 'square 4 'blue)))
  (write (list (shape-name tile) (shape-sides tile) (tile-colour tile)))
  (newline))
