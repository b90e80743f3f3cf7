;;; getpwent and getgrent go through the databases, and can start again.
(include "helpers.scm")

(define (all next)
  (let ((entry (next)))
    (if entry (cons entry (all next)) '())))

(check "accounts" (and (member (getpwuid 0) (all getpwent)) #t))
(check "again" (begin (setpwent) (vector? (getpwent))))
(check "groups" (and (member (getgrgid 0) (all getgrent)) #t))
(check "no such group" (getgrnam "no such group"))
