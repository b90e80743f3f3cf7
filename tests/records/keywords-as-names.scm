;;; The keywords of define-record-type are free for a program's own use, even above the definition.
(import (rnrs records syntactic))

(define-record-type node (fields up))
(define (grandparent node) (parent (parent node)))
(define (parent node) (node-up node))

(write (grandparent (make-node (make-node 'root))))
(newline)
