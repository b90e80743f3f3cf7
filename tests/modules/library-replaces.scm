;;; A library's own version of a standard name wins over a later import of the standard one.
(include "../check.scm")

(define (in-fresh-module form) (eval form (make-fresh-user-module)))

(in-fresh-module '(library (own (1 2)) (export length) (import (only (rnrs base) define quote))
                    (define (length x) 'own)))

(check "whole" (in-fresh-module '(begin (import (own) (only (rnrs base) length)) (length '()))))
(check "part" (in-fresh-module '(begin (import (only (own) length) (rnrs base)) (length '()))))
(check "version" (module-version (resolve-module '(own))))
(check "not exported" (in-fresh-module '(import (only (own) width))))
