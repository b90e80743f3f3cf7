(use-modules (math minima))
(include "../show.scm")

(show (golden-section-search (lambda (x) (+ (* x x x) (* -2 x) -5)) 0 1 1e-6)
      (golden-section-search cos 2 4 -20))
