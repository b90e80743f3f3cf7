(use-modules (graph topological-sort))
(include "../show.scm")

(show (topological-sort '(("shirt" "tie" "belt") ("tie" "jacket") ("belt" "jacket")
                          ("trousers" "shoes" "belt") ("socks" "shoes")))
      (topological-sortq '((a b c) (b d) (c d) (d e)))
      (topological-sortv '((1 2) (3 1) (4 3 2)))
      (topological-sort '()))
