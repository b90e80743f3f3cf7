;;; Model-written, since Guile runs a handler only after most of these waits.
(include "helpers.scm")

(use-modules (ice-9 threads))

;; WAIT never ends by itself.
(define (interrupted wait)
  (catch 'alarm
    (lambda ()
      (sigaction SIGALRM (lambda (_) (throw 'alarm)))
      (setitimer ITIMER_REAL 0 0 0 100000)
      (wait))
    (lambda _ 'interrupted)))

;; Each child reads this, so that all end when this process does.
(define lifeline (pipe))
(fcntl (cdr lifeline) F_SETFD FD_CLOEXEC)
(set-current-input-port (car lifeline))
(define reader (open-input-pipe "cat"))
(define held (open-output-file "lock"))
(flock held LOCK_EX)
(define mutex (make-mutex))
(lock-mutex mutex)
(define thread (begin-thread (lock-mutex mutex)))

(check "waitpid" (interrupted (lambda () (waitpid (hashq-ref port/pid-table reader)))))
(check "any child" (interrupted (lambda () (waitpid WAIT_ANY))))
(check "close-pipe" (interrupted (lambda () (close-pipe reader))))
(check "system*" (interrupted (lambda () (system* "sh" "-c" "cat >/dev/null 2>&1"))))
(check "flock" (interrupted (lambda () (flock (open-input-file "lock") LOCK_SH))))
(check "copy-file" (interrupted (lambda () (copy-file "/dev/zero" "/dev/null"))))
(check "sendfile" (interrupted (lambda () (sendfile held (car lifeline) 1))))
(mknod "fifo" 'fifo #o600 0)
(check "opening to read" (interrupted (lambda () (open-input-file "fifo"))))
(check "opening to write" (interrupted (lambda () (open "fifo" O_WRONLY))))
(check "join-thread" (interrupted (lambda () (join-thread thread))))
