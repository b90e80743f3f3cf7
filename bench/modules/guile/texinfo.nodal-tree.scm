(use-modules (texinfo nodal-tree) (texinfo) (container nodal-tree))
(include "../show.scm")

(define document
  '(texinfo (% (title "T")) (para "a")
            (node (% (name "one"))) (chapter "One") (para "b")))
(define (names node) (cons (node-ref node 'name) (map names (node-children node))))
(show (names (stexi->nodal-tree document 1)))
