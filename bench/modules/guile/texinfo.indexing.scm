(use-modules (texinfo indexing) (texinfo))
(include "../show.scm")

(show (stexi-extract-index
       '(texinfo (% (title "T")) (node (% (name "N"))) (anchor (% (name "A")))
                 (defun (% (name "f")) (para "d")))
       "manual" 'all))
