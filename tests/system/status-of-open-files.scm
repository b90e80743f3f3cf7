;;; stat, chmod and chown take a port or a descriptor as well as a name.
(include "helpers.scm")

(define port (open-output-file "a"))

(check "chmod of a port" (begin (chmod port #o640) (stat:perms (stat "a"))))
(check "chmod of a descriptor" (begin (chmod (fileno port) #o604) (stat:perms (stat port))))
(check "chown" (errno-of (begin (chown port -1 -1) (chown (fileno port) (getuid) -1))))
(check "a socket" (stat:type (stat (socket AF_UNIX SOCK_STREAM 0))))
(check "not open" (list (errno-of (stat 900)) (stat 900 #f)))
(check "not a file" (stat (open-input-string "") #f))
