;;; Copying nested pairs and vectors.

(define-module (ice-9 copy-tree)
  #:re-export-and-replace (copy-tree))
