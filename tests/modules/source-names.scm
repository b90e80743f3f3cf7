;;; A file in the load path is named relative to it, however it is reached.
;; not expanded: it looks at its own source
(include "../check.scm")

(define lib (in-vicinity (dirname (current-filename)) "lib"))
(define inner (in-vicinity lib "places/inner.scm"))
(set! %load-path (cons lib %load-path))

(check "in a module" (module-ref (resolve-interface '(places outer)) 'names))
(check "by its whole name" (load inner))
(check "by a detour" (load-from-path "places/../places/inner"))
(check "as given"
       (with-fluids ((%file-port-name-canonicalization #f)) (equal? (primitive-load inner) inner)))
(check "reloaded" (module-filename (reload-module (resolve-module '(places outer)))))
(check "no such neighbour" (load-in-vicinity "places" "nothing"))
