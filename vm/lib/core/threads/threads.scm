;;; The life of a thread, and waiting with a mutex. (ice-9 threads) exports most of this.

(define $thread-exit-tag (make-prompt-tag "thread"))

;; Returns the list of the thread's results. STATE is the dynamic state to start in. If an exception
;; is not caught, (FAIL EXCEPTION) is called where it was raised, and its values are the results.
(define ($run-thread thunk state fail)
  (define (leave exception)
    (call-with-values (lambda () (fail exception))
      (lambda results (apply abort-to-prompt $thread-exit-tag results))))
  (define (run)
    ($run-asyncs)
    (call-with-values thunk list))
  (when state
    (set-current-dynamic-state state))
  ($call-with-barrier
   (lambda ()
     (call-with-prompt $thread-exit-tag
       (lambda () (with-exception-handler leave (lambda () (with-fluid* $async-blocks 0 run))))
       (lambda (_ . results) results)))))

(define ($report-unless-exit exception)
  (unless ($exception-part &quit-exception exception)
    ($report-in-thread exception))
  (values))

;; A report is written in one piece, so that those of several threads do not mingle.
(define ($report-in-one-piece report)
  (false-if-exception
   (let ((port (current-error-port)))
     (display (string-append "In a thread:\n" (call-with-output-string report)) port)
     (force-output port))))

(define ($report-in-thread exception)
  (call/cc
   (lambda (here)
     ($report-in-one-piece (lambda (port) ($report-uncaught exception here port))))))

(define ($report-thread-failure key arguments)
  ($report-in-one-piece (lambda (port) (print-exception port #f key arguments))))

(define ($spawn-thread thunk fail)
  (let ((body ($under-current-limits thunk (lambda (resource) (values))))
        (state (current-dynamic-state)))
    ($start-thread (lambda () ($run-thread body state fail)))))

(define ($check-thread who value)
  (unless (thread? value)
    ($expected who "thread" value)))

(define* (system-async-mark thunk #:optional (thread (current-thread)))
  "Have THREAD call THUNK as soon as it can, unless it is going to already."
  (unless (procedure? thunk)
    ($expected 'system-async-mark "procedure" thunk))
  ($check-thread 'system-async-mark thread)
  ($mark-async ($handle-of-thread thread) ($under-current-limits thunk noop)))

;; All is done inside the extent, so that wherever an interrupt jumps from, the winder is run.
(define ($with-mutex mutex thunk)
  (let ((hold ($make-hold mutex)))
    ($call-with-winders (lambda () ($take-hold! hold))
                        (lambda ()
                          ($take-hold! hold)
                          (call-with-values thunk
                            (lambda results
                              ($end-hold! hold)
                              ($list->values results))))
                        ($make-applicable $break-hold! 'release hold #t))))

(define ($seconds-now)
  (let ((now (gettimeofday)))
    (+ (car now) (/ (cdr now) 1e6))))

(define $future-pool ($make-pool (current-processor-count)))

(define ($update-atomic-box! box update)
  (let retry ((old (atomic-box-ref box)))
    (let ((found (atomic-box-compare-and-swap! box old (update old))))
      (if (eq? found old) old (retry found)))))

(in-module (ice-9 threads))

(define* (call-with-new-thread thunk #:optional handler)
  "Call THUNK in a new thread, which is returned. HANDLER is given any error, as by catch."
  ($spawn-thread (if handler (lambda () (catch #t thunk handler)) thunk) $report-unless-exit))

(define* (join-thread thread #:optional timeout timeout-value)
  "Wait for THREAD to end and return its results, or return TIMEOUT-VALUE at the time TIMEOUT."
  (define (refuse message)
    (scm-error 'misc-error "join-thread" message '() #f))
  ($check-thread 'join-thread thread)
  (cond ((eq? thread (current-thread)) (refuse "cannot join the current thread"))
        ((not ($thread-end thread)) (refuse "cannot join a thread that Scheme did not start"))
        (($await-latch ($thread-end thread) timeout) => $list->values)
        (else timeout-value)))

(define (cancel-thread thread . results)
  "Have THREAD unwind and end with RESULTS, as soon as it can run an async."
  ($check-thread 'cancel-thread thread)
  (system-async-mark
   (lambda ()
     (if ($thread-end thread)
         (apply abort-to-prompt $thread-exit-tag results)
         (scm-error 'misc-error "cancel-thread" "cancelled a thread that Scheme did not start"
                    '() #f)))
   thread))

;; An async ends the wait, but runs only once the mutex is locked again.
(define* (wait-condition-variable condition mutex #:optional timeout)
  "Unlock MUTEX, wait for CONDITION, and lock MUTEX again. Return #f if TIMEOUT came first."
  (let* ((blocks (fluid-ref $async-blocks))
         (woken? (with-fluid* $async-blocks (+ blocks 1)
                   (lambda ()
                     (let ((woken? ($await-signal condition mutex timeout (zero? blocks))))
                       (lock-mutex mutex)
                       woken?)))))
    ($run-asyncs)
    woken?))
