(use-modules (compat guile-2))
(include "../show.scm")

(show ((@@ (compat guile-2) identity) (@@ (compat guile-2) hello))
      (module-map cons (resolve-interface '(compat guile-2))))
