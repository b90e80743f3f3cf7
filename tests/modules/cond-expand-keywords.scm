;;; The keywords of cond-expand are known by binding, and a part of a module brings no feature.
(include "../check.scm")

(define (in-fresh-module . forms)
  (let ((module (make-fresh-user-module)))
    (car (last-pair (map-in-order (lambda (form) (eval form module)) forms)))))

(check "prefixed"
       (in-fresh-module '(import (prefix (scheme base) s:))
                        '(s:cond-expand ((s:or nothing (s:not r7rs)) 'first)
                                        ((s:and r7rs (s:not nothing)) 'second))))
(check "renamed else"
       (in-fresh-module '(import (rename (scheme base) (else otherwise)))
                        '(cond-expand (nothing 'first) (otherwise 'second))))
(check "hidden else" (in-fresh-module '(let ((else 1)) (cond-expand (else 'first)))))
(check "else before the end" (cond-expand (else 'first) (guile 'second)))
(check "selected"
       (in-fresh-module '(use-modules ((srfi srfi-1) #:select (fold)))
                        '(cond-expand (srfi-1 'all) (else 'part))))
