;;; Evaluating code that is not trusted.

(define-module (ice-9 sandbox)
  #:use-module (sleight internal safe-bindings)
  #:export (call-with-time-limit call-with-allocation-limit call-with-time-and-allocation-limits
            make-sandbox-module eval-in-sandbox))

($re-export-all! '(sleight internal safe-bindings))

(define (nanoseconds who seconds)
  (unless (and (real? seconds) (not (nan? seconds)))
    ($expected who "number of seconds" seconds))
  (inexact->exact (floor (* 1e9 (max 0 (min seconds 1e9))))))

(define (byte-count who bytes)
  (unless (exact-integer? bytes)
    ($expected who "exact integer" bytes))
  ($bounded-size (max bytes 0)))

(define (call-with-time-limit seconds thunk limit-reached)
  "Call THUNK. If it runs for more than SECONDS, leave it and call LIMIT-REACHED instead."
  ($call-on-budget ($make-budget (nanoseconds 'call-with-time-limit seconds) #f #f)
                   thunk (lambda (_) (limit-reached)) #f))

(define (call-with-allocation-limit bytes thunk limit-reached)
  "Call THUNK. If it allocates more than BYTES, leave it and call LIMIT-REACHED instead."
  ($call-on-budget ($make-budget #f (byte-count 'call-with-allocation-limit bytes) #f)
                   thunk (lambda (_) (limit-reached)) #f))

(define (call-with-time-and-allocation-limits seconds bytes thunk)
  "Call THUNK under both limits. Throw to limit-exceeded if it goes over one."
  (define who 'call-with-time-and-allocation-limits)
  ($call-on-budget ($make-budget (nanoseconds who seconds) (byte-count who bytes) #f)
                   thunk $limit-exceeded #f))

(define (make-sandbox-module bindings)
  "A module that imports BINDINGS, a list of (MODULE-NAME NAME ...), and nothing else."
  (let ((sandbox ($make-module))
        (imports ($make-module)))
    (for-each (lambda (group) (import-group! imports (car group) (cdr group))) bindings)
    (confine! imports datum->syntax (confined-datum->syntax sandbox))
    (confine! imports macroexpand (confined-macroexpand sandbox))
    (set-module-uses! sandbox (list imports))
    sandbox))

;; Each of NAMES is a symbol, or a pair of the name there and the name here.
(define (import-group! imports source names)
  (let ((module (resolve-module source #:ensure #f))
        (interface (resolve-interface source)))
    (for-each (lambda (name)
                (let ((there (if (pair? name) (car name) name)))
                  (module-add! imports (if (pair? name) (cdr name) name)
                               ($variable-to-lend
                                module
                                (or (module-variable interface there)
                                    (scm-error 'unbound-variable #f "no binding `~A' in module ~A"
                                               (list there source) #f))))))
              names)))

;; Under whatever name IMPORTS has PROCEDURE, it gets REPLACEMENT.
(define (confine! imports procedure replacement)
  (module-for-each (lambda (_ variable)
                     (when (and (variable-bound? variable) (eq? (variable-ref variable) procedure))
                       (variable-set! variable replacement)))
                   imports))

;; A macro from outside may pass an identifier of its own to one in the sandbox. A name that was
;; made next to that would reach all that the other module has.
(define (confined-datum->syntax sandbox)
  (lambda (context datum . options)
    (unless (or (not context) (eq? ($identifier-module (datum->syntax context 'probe)) sandbox))
      (syntax-violation 'datum->syntax "the context is from outside the sandbox" context))
    (apply datum->syntax context datum options)))

;; A procedure that the sandbox returns may be called with any module current.
(define (confined-macroexpand sandbox)
  (lambda (form . options)
    (with-fluid* $module-fluid sandbox (lambda () (macroexpand form)))))

(define* (eval-in-sandbox expression #:key (time-limit 0.1) (allocation-limit 10000000)
                          (bindings all-pure-bindings) (module (make-sandbox-module bindings))
                          (sever-module? #t))
  "Evaluate EXPRESSION in MODULE under limits. Throw to limit-exceeded if it goes over one."
  (define (evaluate)
    (with-fluid* $file-being-loaded #f (lambda () (eval expression module))))
  (define (sever)
    (let ((name (and sever-module? (module? module) ($module-name module))))
      (when (and name (eq? (hash-ref $modules name) module))
        ($unregister-module! name))))
  (dynamic-wind noop
                (lambda ()
                  (call-with-time-and-allocation-limits time-limit allocation-limit evaluate))
                sever))
