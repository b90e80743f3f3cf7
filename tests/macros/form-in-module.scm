;;; (@@ @@ MODULE FORM) moves top-level references, but not local ones or definitions.
(define-module (there))
(define z 'there)
(define-macro (lisp) 'z)

(define-module (here))
(include "../check.scm")
(define z 'here)
(define-syntax-rule (from-template form) (@@ @@ (there) (list z form)))

(check "local" (let ((z 'local)) (@@ @@ (there) z)))
(check "template" (from-template z))
(check "definition" (let () (@@ @@ (there) (define inner z)) inner))
(check "define-macro" (@@ @@ (there) (lisp)))
(set! (@@ @@ (there) z) 'assigned)
(check "assignment" (list z (@@ (there) z)))
