;;; Asyncs: thunks that a thread is asked to call at its next poll.

;; How many calls of call-with-blocked-asyncs are in force.
(define $async-blocks ($standard-fluid 'async-blocks))

;; The engine calls this. If an async jumps away, those behind it are left to the next poll.
(define ($run-asyncs)
  (let ((async ($next-async)))
    (when async
      ($call-with-winders noop async $reconsider-asyncs)
      ($run-asyncs))))

(define (call-with-blocked-asyncs thunk)
  (dynamic-wind noop
                (lambda () (with-fluid* $async-blocks (+ (fluid-ref $async-blocks) 1) thunk))
                $run-asyncs))

(define (call-with-unblocked-asyncs thunk)
  (when (zero? (fluid-ref $async-blocks))
    (scm-error 'misc-error "call-with-unblocked-asyncs" "asyncs already unblocked" '() #f))
  (with-fluid* $async-blocks (- (fluid-ref $async-blocks) 1)
    (lambda () (dynamic-wind $run-asyncs thunk noop))))
