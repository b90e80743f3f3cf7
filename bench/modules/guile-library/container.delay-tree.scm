(use-modules (container delay-tree) (container nodal-tree))
(include "../show.scm")

(define count 0)
(define node (make-node 'plain 1 'lazy (delay (begin (set! count (+ count 1)) 'forced))))
(show (force-ref node 'plain) count (force-ref node 'lazy) (force-ref node 'lazy) count)
