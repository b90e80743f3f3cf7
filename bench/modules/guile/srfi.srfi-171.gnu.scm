(use-modules (srfi srfi-171 gnu) (srfi srfi-171))
(include "../show.scm")

(show (list-transduce (tfold + 0) rcons '(1 2 3 4))
      (list-transduce (tbatch (ttake 2) rcons) rcons (iota 5)))
