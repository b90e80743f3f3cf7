;;; Signal handlers, which run as asyncs.

;; For each signal, #f or a vector: the handler, its flags, and a thunk that has it called.
(define $signal-settings (make-vector NSIG #f))

;; All that the runtime's signal thread does.
(define ($deliver-signals)
  (let ((setting (vector-ref $signal-settings ($next-signal))))
    (when (and setting (procedure? (vector-ref setting 0)))
      ;; The thread that was to have it may have ended.
      (false-if-exception ((vector-ref setting 2))))
    ($deliver-signals)))

(define* (sigaction signal #:optional (handler 'unchanged) flags thread)
  "Returns the pair of the handler of SIGNAL and its flags, and then sets them. HANDLER is SIG_DFL,
SIG_IGN, #f for what the signal did at first, or a procedure. That is called with SIGNAL as an async
of THREAD, by default this one."
  (unless (exact-integer? signal)
    ($expected 'sigaction "exact integer" signal))
  (unless (< -1 signal NSIG)
    ($out-of-range 'sigaction signal))
  (unless (or (procedure? handler) (memv handler (list SIG_DFL SIG_IGN #f 'unchanged)))
    (if (exact-integer? handler)
        ($out-of-range 'sigaction handler)
        ($expected 'sigaction "signal handler" handler)))
  (when (and thread (not (thread? thread)))
    ($expected 'sigaction "thread" thread))
  (let* ((old (vector-ref $signal-settings signal))
         (answer (if old
                     (cons (vector-ref old 0) (vector-ref old 1))
                     (cons ($signal-action signal) 0)))
         (here ($thread-handle))
         (call (lambda () (handler signal)))
         (deliver (lambda () (if thread (system-async-mark call thread) ($mark-async here call)))))
    (unless (eq? handler 'unchanged)
      ;; This comes first, because the signal may arrive at once.
      (vector-set! $signal-settings signal (and handler (vector handler (or flags 0) deliver)))
      (with-throw-handler #t
        (lambda () ($set-signal-action! signal handler (or flags 0)))
        (lambda _ (vector-set! $signal-settings signal old))))
    answer))

(define (restore-signals)
  "Makes each signal do what it did before sigaction changed it."
  (for-each (lambda (signal)
              (when (vector-ref $signal-settings signal)
                (sigaction signal #f)))
            (iota NSIG)))
