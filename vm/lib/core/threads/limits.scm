;;; Running a thunk on a budget of time, allocation and stack. The engine enforces it.

(in-module (system vm vm))

;; The thread looks at its limits on both sides of each crossing, so all it allocates is charged to
;; the right budgets, and a jump back in sets the alarms again.
(define ($call-on-budget budget thunk on-exceeded on-overflow)
  (define (run)
    ($check-limits)
    (let ((outcome ($in-wind $check-limits $leave-limit thunk)))
      ($leave-limit)
      ($unpack outcome)))
  ($check-limits)
  (let ((outcome ($in-wind $check-limits $check-limits
                           (lambda () ($in-limit ($make-limit budget on-overflow) #f run)))))
    ($check-limits)
    ($return-or-handle outcome on-exceeded)))

;; A winder that runs even when a limit or a halt abandons all others. THUNK must be quick, must not
;; wait, and must do no harm if it is called twice.
(define ($release thunk)
  ($make-applicable thunk 'release #f #f))

;; THUNK, made subject to the limits that are in force here, wherever and whenever it is called.
(define ($under-current-limits thunk on-exceeded)
  (let wrap ((budgets ($budgets-in-force)) (thunk thunk))
    (if (null? budgets)
        thunk
        (wrap (cdr budgets) (lambda () ($call-on-budget (car budgets) thunk on-exceeded #f))))))

(define ($limit-exceeded resource)
  (scm-error 'limit-exceeded "with-resource-limits"
             (case resource
               ((time) "Time limit exceeded")
               ((allocation) "Allocation limit exceeded")
               (else "Stack limit exceeded"))
             '() #f))

;; No size that a machine could supply is greater.
(define ($bounded-size size)
  (min size most-positive-fixnum))

(define (call-with-stack-overflow-handler words thunk handler)
  (define who 'call-with-stack-overflow-handler)
  ($check-stack-words who words)
  (unless (procedure? handler)
    ($expected who "procedure" handler))
  ($call-on-budget ($make-budget #f #f ($bounded-size (* 8 words))) thunk #f handler))

(define ($check-stack-words who words)
  (unless (exact-integer? words)
    ($expected who "exact integer" words))
  (unless (positive? words)
    (scm-error 'out-of-range (symbol->string who) "Value out of range: ~S"
               (list words) (list words))))

;; The engine calls this on top of the stack that has grown past LIMIT.
(define ($handle-stack-overflow limit handler resume)
  ($in-limit ($make-waiver limit) #f
             (lambda ()
               (let ((words (handler)))
                 ($check-stack-words 'call-with-stack-overflow-handler words)
                 ($extend-stack-limit! limit ($bounded-size words)))))
  ($carry-on resume))
