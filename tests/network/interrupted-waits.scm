;;; A signal's handler, a time limit or cancellation gets a thread out of any wait for a descriptor,
;;; and nothing is lost. Guile sleeps through most of these.

(include "../check.scm")
(use-modules (ice-9 binary-ports) (ice-9 control) (ice-9 rdelim) (ice-9 sandbox) (ice-9 threads)
             (rnrs bytevectors))

;; The timer repeats, so it does not matter whether the wait has begun when it first goes off.
(define (with-ticks handler thunk)
  (dynamic-wind (lambda ()
                  (sigaction SIGALRM (lambda (signal) (handler)))
                  (setitimer ITIMER_REAL 0 5000 0 5000))
                thunk
                (lambda ()
                  (set! handler noop)
                  (setitimer ITIMER_REAL 0 0 0 0))))

(define (by-signal thunk)
  (let ((stop (lambda () #f)))
    (with-ticks (lambda () (stop))
                (lambda ()
                  (let/ec return
                    (set! stop (lambda () (set! stop noop) (return 'stopped)))
                    (thunk))))))

(define (by-limit thunk)
  (call-with-time-limit 0.02 thunk (lambda () 'stopped)))

(define (by-cancelling thunk)
  (let ((thread (call-with-new-thread thunk)))
    (usleep 10000)
    (cancel-thread thread 'stopped)
    (join-thread thread)))

(define (listening backlog)
  (let ((port (socket PF_UNIX SOCK_STREAM 0)))
    (false-if-exception (delete-file "door"))
    (bind port AF_UNIX "door")
    (listen port backlog)
    port))

(define (knock)
  (let ((port (socket PF_UNIX SOCK_STREAM 0)))
    (connect port AF_UNIX "door")
    port))

(define big (make-bytevector 3000000 7))
(define kept '())

(define (keep object)
  (set! kept (cons object kept))
  object)

(define (quiet-socket)
  (car (keep (socketpair AF_UNIX SOCK_STREAM 0))))

(for-each
 (lambda (name stop)
   (check name
     (map stop
          (list (lambda () (read-line (car (keep (pipe)))))
                (lambda () (read-char (quiet-socket)))
                (lambda () (recv! (quiet-socket) (make-bytevector 1)))
                (lambda () (send (quiet-socket) big))
                (lambda () (accept (listening 1)))
                (lambda () (keep (listening 0)) (let next () (keep (knock)) (next)))
                (lambda () (let next () (select (list (quiet-socket)) '() '()) (next)))
                (lambda () (let next () (pause) (next)))))))
 '("signal" "limit" "cancel")
 (list by-signal by-limit by-cancelling))

(check "half a line is kept"
  (let ((ends (pipe)))
    (setvbuf (cdr ends) 'none)
    (display "first half, " (cdr ends))
    (by-signal (lambda () (read-line (car ends))))
    (display "second half\n" (cdr ends))
    (read-line (car ends))))

(define (numbered size)
  (let ((bytes (make-bytevector size)))
    (do ((index 0 (+ index 4000))) ((>= index size) bytes)
      (bytevector-u32-native-set! bytes index index))))

;; The reader begins only after the writer has been interrupted a few times.
(define (survives-ticks? ends)
  (let ((bytes (numbered 2000000))
        (ticks 0)
        (reader #f))
    (with-ticks (lambda ()
                  (set! ticks (+ ticks 1))
                  (when (= ticks 3)
                    (set! reader (begin-thread (get-bytevector-all (car ends))))))
                (lambda ()
                  (put-bytevector (cdr ends) bytes)
                  (close-port (cdr ends))
                  (let wait () (unless reader (usleep 1000) (wait)))))
    (equal? (join-thread reader) bytes)))

(check "output to a pipe is kept" (survives-ticks? (pipe)))
(check "output to a socket is kept" (survives-ticks? (socketpair AF_UNIX SOCK_STREAM 0)))

(check "a second reader"
  (let* ((ends (pipe))
         (first (begin-thread (read-line (car ends)))))
    (usleep 10000)
    (let ((second (by-cancelling (lambda () (read-line (car ends))))))
      (display "mine\n" (cdr ends))
      (force-output (cdr ends))
      (list (join-thread first) second))))

(check "select returns for an async"
  (with-ticks noop (lambda () (select (list (quiet-socket)) '() '()))))
