;; Each direction of a socket has its own byte-order mark.
(include "../check.scm")
(include "encoded.scm")

(define ends (socketpair AF_UNIX SOCK_STREAM 0))
(define port (set-up (car ends) "UTF-16" 'error))

(put-bytevector (cdr ends) #vu8(255 254 97 0))
(check "read" (read-char port))
(display "b" port)
(check "written" (get-bytevector-n (cdr ends) 4))
