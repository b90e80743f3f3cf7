;;; Futures: computations that a pool of threads takes up, unless they are touched first.

(define-module (ice-9 futures)
  #:export (future make-future future? touch))

;; ATTEMPT is an atomic box. It holds #f until a thread claims the future, and then a latch, which
;; opens with a thunk that gives the outcome, or with `abandoned' if that thread jumped away.
(define <future>
  (make-record-type 'future '(attempt thunk) (lambda (future port) (display "#<future>" port))))

(define (future? value) ($record? <future> value))
(define (future-attempt future) ($record-ref <future> 0 future))
(define (future-thunk future) ($record-ref <future> 1 future))

(define-syntax-rule (future body)
  (make-future (lambda () body)))

(define (make-future thunk)
  "A future that calls THUNK, with the fluids and the limits that are in force here."
  (unless (procedure? thunk)
    ($expected 'make-future "procedure" thunk))
  (let* ((state (current-dynamic-state))
         (body ($under-current-limits thunk $limit-exceeded))
         (future ($make-record <future> (make-atomic-box #f)
                               (lambda () (with-dynamic-state state body)))))
    (submit! future)
    future))

;; If no thread can be started, the future is left for whoever touches it.
(define (submit! future)
  (when ($submit-task! $future-pool future)
    (catch #t
      (lambda () ($start-thread (lambda () ($run-thread work #f $report-unless-exit))))
      (lambda _ ($cancel-seat! $future-pool)))))

;; A worker that is cancelled gives its seat back too.
(define (work)
  ($take-seat! $future-pool)
  ($call-with-winders noop
                      (lambda ()
                        (let next ()
                          (let ((future ($next-task $future-pool)))
                            (when future
                              (attempt! future)
                              (next)))))
                      (lambda () (when ($leave-seat! $future-pool) ($cancel-seat! $future-pool))))
  (when ($leave-seat! $future-pool)
    (work)))

(define (outcome-of thunk)
  (with-exception-handler
      (lambda (exception) (lambda () (raise-exception exception)))
    (lambda ()
      (call-with-values thunk (lambda results (lambda () ($list->values results)))))
    #:unwind? #t))

;; Does nothing if another thread has claimed FUTURE.
(define (attempt! future)
  (let ((attempt (future-attempt future))
        (latch ($make-latch)))
    (define (run)
      (unless (atomic-box-compare-and-swap! attempt #f latch)
        ($open-latch! latch (outcome-of (future-thunk future)))
        ($record-set! <future> 1 future #f)))
    (define (abandon)
      (unless ($latch-value latch)
        (atomic-box-compare-and-swap! attempt latch #f)
        ($open-latch! latch 'abandoned)))
    (unless (atomic-box-ref attempt)
      ($call-with-winders noop run ($release abandon)))))

(define (touch future)
  "Return the values of FUTURE, or raise its exception. Run it here if no thread has begun to."
  (unless (future? future)
    ($expected 'touch "future" future))
  ($retract-task! $future-pool future)
  (let retry ()
    (attempt! future)
    (let* ((latch (atomic-box-ref (future-attempt future)))
           (outcome (and latch ($await-latch latch #f))))
      (if (procedure? outcome) (outcome) (retry)))))
