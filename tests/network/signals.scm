;;; Signal handlers, and the waits that they cut short.

(include "../check.scm")
(use-modules (ice-9 rdelim))

(define seen '())
(define (note signal) (set! seen (cons signal seen)))

(define (await-signal)
  (if (null? seen)
      (begin (usleep 1000) (await-signal))
      (let ((signal (car seen)))
        (set! seen '())
        signal)))

(check-each "sigaction"
  (car (sigaction SIGUSR1))
  (car (sigaction SIGUSR1 note))
  (eq? (car (sigaction SIGUSR1)) note)
  (begin (kill (getpid) SIGUSR1) (= (await-signal) SIGUSR1))
  (begin (raise SIGUSR1) (= (await-signal) SIGUSR1))
  (begin (sigaction SIGUSR1 SIG_IGN) (raise SIGUSR1) (car (sigaction SIGUSR1 #f)))
  (car (sigaction SIGUSR1))
  (sigaction SIGKILL note)
  (sigaction 999 note)
  (sigaction SIGUSR1 "handler")
  (kill (getpid) 999))

(check-each "timer"
  (alarm 1000)
  (<= 1 (alarm 0) 1000)
  (begin (sigaction SIGALRM note)
         (setitimer ITIMER_REAL 0 0 0 1000)
         (= (await-signal) SIGALRM))
  (getitimer ITIMER_REAL))

(check "blocked"
  (call-with-blocked-asyncs (lambda () (raise SIGALRM) (usleep 20000) seen)))
(check "unblocked" (= (await-signal) SIGALRM))

(check "out of a loop"
  (catch 'rung
    (lambda ()
      (sigaction SIGALRM (lambda (signal) (throw 'rung)))
      (setitimer ITIMER_REAL 0 0 0 1000)
      (let spin () (spin)))
    list))

(check "ignored in a child"
  (begin (sigaction SIGUSR2 SIG_IGN)
         (status:exit-val (system "kill -USR2 $$"))))

(restore-signals)
(check "restored" (car (sigaction SIGALRM)))
