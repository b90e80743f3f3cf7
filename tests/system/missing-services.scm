;;; A service or a protocol that is not known is an error of the system.
(include "helpers.scm")

(check "service" (getserv "no such service" "tcp"))
(check "protocol" (getproto "no such protocol"))
