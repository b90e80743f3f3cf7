;;; Another program inherits a descriptor unless FD_CLOEXEC is set on it.
(include "helpers.scm")

(define port (move->fdes (open-output-file "a") 9))
(define command "{ true >&9; } 2>/dev/null")

(define (inherited?)
  (let ((child (start-child (lambda () (execlp "sh" "sh" "-c" command)))))
    (list (fcntl port F_GETFD) (zero? (cdr (waitpid child))) (zero? (system command)))))

(check "at first" (inherited?))
(check "not by system*" (zero? (system* "sh" "-c" command)))
(fcntl port F_SETFD FD_CLOEXEC)
(check "set" (inherited?))
(fcntl port F_SETFD 0)
(check "cleared" (inherited?))
(check "a socket" (fcntl (socket AF_UNIX (logior SOCK_STREAM SOCK_CLOEXEC) 0) F_GETFD))
(check "a file" (fcntl (open "a" (logior O_RDONLY O_CLOEXEC)) F_GETFD))
