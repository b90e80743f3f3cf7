(use-modules (container nodal-tree))
(include "../show.scm")

(define leaf (make-node 'name "leaf" 'children '()))
(define root (make-node 'name "root" 'children (list leaf leaf)))
(node-set! leaf 'name "renamed")
(show (nodal-tree? root) (nodal-tree? 5) (node-ref root 'name) (node-ref root 'absent)
      (map (lambda (node) (node-ref node 'name)) (node-children root)))
