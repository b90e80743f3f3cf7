(use-modules (ice-9 ls))
(include "../show.scm")

(define root (resolve-module '(driver) #f))
(define inner (resolve-module '(driver inner) #f))
(module-define! inner 'x 1)
(module-define! root 'name inner)
(define (sorted names) (sort (map symbol->string names) string<?))
(show (sorted (local-definitions-in root '(inner))) (sorted (definitions-in root '(inner))))
