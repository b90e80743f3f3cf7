;;; SRFI 18: multithreading support.

(define-module (srfi srfi-18)
  #:use-module ((sleight core) #:select (current-thread make-condition-variable make-mutex)
                #:prefix core:)
  #:export (thread? make-thread thread-name thread-specific thread-specific-set! thread-start!
            thread-yield! thread-sleep! thread-terminate! thread-join! current-thread
            mutex mutex? make-mutex mutex-name mutex-specific mutex-specific-set! mutex-state
            mutex-lock! mutex-unlock!
            condition-variable? make-condition-variable condition-variable-name
            condition-variable-specific condition-variable-specific-set!
            condition-variable-signal! condition-variable-broadcast!
            time? time->seconds seconds->time
            current-exception-handler join-timeout-exception? abandoned-mutex-exception?
            terminated-thread-exception? uncaught-exception? uncaught-exception-reason)
  #:replace (current-time)
  #:re-export (with-exception-handler)
  #:re-export-and-replace ((raise-continuable . raise)))

;;; Time is a pair of seconds and microseconds.

(define (current-time)
  (gettimeofday))

(define (time? value)
  (and (pair? value)
       (exact-integer? (car value)) (>= (car value) 0)
       (exact-integer? (cdr value)) (<= 0 (cdr value) 999999)))

(define (time->seconds time)
  (unless (time? time)
    ($expected 'time->seconds "time" time))
  (+ (car time) (/ (cdr time) 1000000)))

(define (seconds->time seconds)
  (unless (and (real? seconds) (finite? seconds))
    ($expected 'seconds->time "finite real number" seconds))
  (call-with-values (lambda () (floor/ (round (* (inexact->exact seconds) 1000000)) 1000000)) cons))

;; A time-out is a time, a number of seconds from now, or #f for none.
(define (deadline who timeout)
  (cond ((or (not timeout) (time? timeout)) timeout)
        ((real? timeout) (+ ($seconds-now) timeout))
        (else ($expected who "time or number of seconds" timeout))))

;;; Exceptions.

(define (exception-type name . fields)
  (make-exception-type name &external-error fields))

(define &join-timeout (exception-type '&join-timeout-exception))
(define &abandoned-mutex (exception-type '&abandoned-mutex-exception))
(define &terminated-thread (exception-type '&terminated-thread-exception))
(define &uncaught (exception-type '&uncaught-exception 'reason))

(define join-timeout-exception? (exception-predicate &join-timeout))
(define abandoned-mutex-exception? (exception-predicate &abandoned-mutex))
(define terminated-thread-exception? (exception-predicate &terminated-thread))
(define uncaught-exception? (exception-predicate &uncaught))
(define uncaught-exception-reason
  (exception-accessor &uncaught (record-accessor &uncaught 'reason)))

;; The innermost one that runs where an exception is raised. Raising reaches those that unwind.
(define (current-exception-handler)
  (let search ((inner ($current-extent)))
    (let* ((extent ($nearest-handler inner))
           (sort (and extent ($handler-sort extent))))
      (case sort
        ((handler) ($extent-detail extent))
        ((handling) (search ($extent-parent (or ($extent-subject extent) extent))))
        ((observing) (search ($extent-parent extent)))
        (else raise-continuable)))))

;;; Threads. OUTCOME is a latch that opens with a thunk that gives a join its result. STAGE is an
;;; atomic box of `new', `started' or `terminated'. OWNED is one of the mutexes that it has locked.

(define-syntax-rule (define-fields type field ...)
  (begin (define-field type field) ...))

(define-syntax-rule (define-field type (index getter setter ...))
  (begin (define (getter record) ($record-ref type index record))
         (define (setter record value) ($record-set! type index record value))
         ...))

(define (make-type name fields)
  (make-record-type name fields
                    (lambda (record port)
                      (simple-format port "#<~A ~S>" name (struct-ref record 0)))))

(define <thread> (make-type 'thread '(name specific start outcome stage owned system-thread)))

(define-fields <thread>
  (0 thread-name)
  (1 thread-specific thread-specific-set!)
  (2 thread-starter set-thread-starter!)
  (3 thread-outcome)
  (4 thread-stage)
  (5 thread-owned)
  (6 system-thread set-system-thread!))

(define (thread? value)
  ($record? <thread> value))

(define (new-thread name stage system-thread)
  ($make-record <thread> name #f #f ($make-latch) (make-atomic-box stage) (make-atomic-box '())
                system-thread))

(define (current-thread)
  (let ((self (core:current-thread)))
    (unless ($thread-data self)
      ($set-thread-data! self (new-thread #f 'started self)))
    ($thread-data self)))

(define* (make-thread thunk #:optional name)
  (unless (procedure? thunk)
    ($expected 'make-thread "procedure" thunk))
  (let ((thread (new-thread name 'new #f))
        (state (current-dynamic-state)))
    (set-thread-starter! thread
                         (lambda ()
                           (with-dynamic-state state
                             (lambda () (call-with-new-thread (lambda () (run thread thunk)))))))
    thread))

(define (raising exception)
  (lambda () (raise-continuable exception)))

;; Only the first outcome counts. Whoever waits for one of its mutexes finds that abandoned.
(define (end! thread outcome)
  (for-each abandon! (atomic-box-swap! (thread-owned thread) '()))
  ($open-latch! (thread-outcome thread) outcome))

(define (end-by-termination! thread)
  (end! thread (raising ($make-record &terminated-thread))))

(define (run thread thunk)
  (define (outcome)
    (with-exception-handler
        (lambda (reason) (raising ($make-record &uncaught reason)))
      (lambda () (call-with-values thunk (lambda results (lambda () ($list->values results)))))
      #:unwind? #t))
  ($set-thread-data! (core:current-thread) thread)
  ($call-with-winders
   noop
   (lambda ()
     ;; From here on it can be cancelled. If it was terminated sooner, it has to see so itself.
     (set-system-thread! thread (core:current-thread))
     (if (eq? (atomic-box-compare-and-swap! (thread-stage thread) 'started 'started) 'started)
         (end! thread (outcome))
         (end-by-termination! thread)))
   ($release (lambda () (end-by-termination! thread)))))

(define (thread-start! thread)
  (when (eq? (atomic-box-compare-and-swap! (thread-stage thread) 'new 'started) 'new)
    ((thread-starter thread))
    (set-thread-starter! thread #f))
  thread)

(define (thread-yield!)
  (yield)
  *unspecified*)

(define (thread-sleep! timeout)
  ($await-latch ($make-latch) (deadline 'thread-sleep! (or timeout 'never)))
  *unspecified*)

(define (thread-terminate! thread)
  (let* ((stage (atomic-box-swap! (thread-stage thread) 'terminated))
         (running (system-thread thread)))
    (cond ((eq? stage 'new) (end-by-termination! thread))
          ((not running))
          (($thread-end running) (cancel-thread running))
          (else (system-async-mark exit running)))
    ;; A thread that was started some other way has nobody to open its latch.
    (let ((end (and running ($thread-end running))))
      (when end
        ($await-latch end #f)
        (end-by-termination! thread)))
    ($await-latch (thread-outcome thread) #f)
    *unspecified*))

(define* (thread-join! thread #:optional timeout . default)
  (cond (($await-latch (thread-outcome thread) (deadline 'thread-join! timeout))
         => (lambda (outcome) (outcome)))
        ((pair? default) (car default))
        (else (raise-continuable ($make-record &join-timeout)))))

;;; Mutexes. STATE is the owner, `not-owned', `abandoned' or `not-abandoned'.

(define mutex (make-type 'mutex '(name specific lock state)))

(define-fields mutex
  (0 mutex-name)
  (1 mutex-specific mutex-specific-set!)
  (2 mutex-lock)
  (3 mutex-state set-mutex-state!))

(define (mutex? value)
  ($record? mutex value))

(define* (make-mutex #:optional name)
  ($make-record mutex name #f (core:make-mutex 'allow-external-unlock) 'not-abandoned))

(define* (mutex-lock! mutex #:optional timeout (owner (current-thread)))
  (unless (or (not owner) (thread? owner))
    ($expected 'mutex-lock! "thread" owner))
  (and (lock-mutex (mutex-lock mutex) (deadline 'mutex-lock! timeout))
       (let ((was-abandoned? (eq? (mutex-state mutex) 'abandoned)))
         (set-mutex-state! mutex (or owner 'not-owned))
         (when owner
           ($update-atomic-box! (thread-owned owner) (lambda (owned) (cons mutex owned)))
           (when ($latch-value (thread-outcome owner))
             (end-by-termination! owner)))
         (or (not was-abandoned?) (raise-continuable ($make-record &abandoned-mutex))))))

(define (abandon! mutex)
  (set-mutex-state! mutex 'abandoned)
  (false-if-exception (unlock-mutex (mutex-lock mutex))))

(define* (mutex-unlock! mutex #:optional condition timeout)
  (let ((lock (mutex-lock mutex))
        (owner (mutex-state mutex))
        (until (deadline 'mutex-unlock! timeout))
        (variable (and condition (system-condition condition))))
    ;; It is no error to unlock a mutex that is not locked.
    (try-mutex lock)
    (when (thread? owner)
      ($update-atomic-box! (thread-owned owner) (lambda (owned) (delq mutex owned))))
    (set-mutex-state! mutex 'not-abandoned)
    (if variable
        ($await-signal variable lock until #f)
        (unlock-mutex lock))))

;;; Condition variables.

(define <condition-variable> (make-type 'condition-variable '(name specific condition)))

(define-fields <condition-variable>
  (0 condition-variable-name)
  (1 condition-variable-specific condition-variable-specific-set!)
  (2 system-condition))

(define (condition-variable? value)
  ($record? <condition-variable> value))

(define* (make-condition-variable #:optional name)
  ($make-record <condition-variable> name #f (core:make-condition-variable)))

(define (condition-variable-signal! condition)
  (signal-condition-variable (system-condition condition))
  *unspecified*)

(define (condition-variable-broadcast! condition)
  (broadcast-condition-variable (system-condition condition))
  *unspecified*)
