;;; Limits, priorities, groups and processors can be read and set.
(include "helpers.scm")

(check "limit" (begin (setrlimit 'core 0 0) (getrlimit 'core)))
(check "no such limit" (getrlimit 'patience))
(check "priority" (begin (nice 40) (getpriority PRIO_PROCESS 0)))
(check "session"
       (cdr (waitpid (start-child (lambda ()
                                    (setsid)
                                    (if (= (getpid) (getpgrp) (getsid 0)) 0 1))))))
(check "processors"
       (let ((processors (getaffinity 0)))
         (setaffinity 0 processors)
         (equal? processors (getaffinity 0))))
(check "identity" (errno-of (begin (setgid (getgid)) (seteuid (geteuid)))))
(check "terminal" (list (ttyname (open-input-string "")) (errno-of (ttyname (car (pipe))))))
