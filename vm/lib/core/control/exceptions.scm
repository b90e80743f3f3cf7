;;; Raising and handling.
;;;
;;; A handler is an extent, so installing one costs no more than binding a fluid, and delimited
;;; continuations carry theirs along. Raising looks through the extents of these sorts:
;;;
;;;   catch      Unwinds. Its subject selects exceptions. Its detail says what the code after it is
;;;              given: #f for the key and the arguments, `object' for the exception, and `guard'
;;;              for a continuation that goes back to try the outer handlers and then the exception.
;;;   handler    Calls its detail with the exception, where that was raised.
;;;   observer   Applies a procedure to the key and the arguments there, and passes it on. Its
;;;              detail is a new list of that, which tells it from any other use of the procedure.
;;;   handling   Its subject is running, so the search goes on outside that. Its detail lists the
;;;              observers that were running then.
;;;   observing  The observer whose detail is its subject is running. The search leaves that out,
;;;              but sees all other handlers.
;;;
;;; A handler may be suspended and resumed as a copy. So the search keeps no extent across a call of
;;; one, but starts again from where it then is.

;; Stands for the exception object of a throw, which is made only if a handler needs it.
(define $unmade (list 'unmade))

(define ($dispatch exception key arguments continuable?)
  (define (object)
    (when (eq? exception $unmade)
      (set! exception (make-exception-from-throw key arguments)))
    exception)
  (define (selects? selector)
    (or (eq? selector #t)
        (eq? selector key)
        (and (record-type? selector) ($exception-part selector (object)))))
  (let search ((extent ($current-extent)) (running '()))
    (let* ((extent (or ($nearest-handler extent) ($halt (cons key arguments))))
           (sort ($handler-sort extent))
           (subject ($extent-subject extent))
           (detail ($extent-detail extent))
           (outer ($extent-parent extent)))
      (cond ((eq? sort 'observing) (search outer (cons subject running)))
            ((eq? sort 'handling)
             (if (and subject (null? running))
                 (search ($extent-parent subject) detail)
                 (search outer running)))
            ((not (selects? subject)) (search outer running))
            ((eq? sort 'handler)
             ($handle-in-place extent running detail (object) continuable?))
            ((eq? sort 'observer)
             (if (memq detail running)
                 (search outer running)
                 ($observe extent running exception key arguments continuable?)))
            ((not detail) (apply $escape extent key arguments))
            ((eq? detail 'object) ($escape extent (object)))
            (else ($handle-in-place ($abort extent (object)) running
                                    raise-continuable (object) continuable?))))))

(define ($handle-in-place extent running handler exception continuable?)
  ($unpack ($in-handling extent running
                         (lambda ()
                           (if continuable?
                               (handler exception)
                               (begin (handler exception)
                                      (raise-exception ($make-record &non-continuable))))))))

(define ($observe extent running exception key arguments continuable?)
  (let ((observer ($extent-detail extent)))
    ($unpack ($in-handling extent running
                           (lambda ()
                             ($in-observing observer #f
                                            (lambda () (apply (car observer) key arguments)))
                             ($dispatch exception key arguments continuable?))))))

(define* (raise-exception exception #:key continuable?)
  ($dispatch exception (exception-kind exception) (exception-args exception) continuable?))

(define ($throw key arguments)
  ($throw-to-catch key arguments)
  ($dispatch $unmade key arguments #f))

(define (throw key . arguments)
  (unless (symbol? key)
    ($expected 'throw "symbol" key))
  ($throw key arguments))

;; The arguments of the latest error that the engine raised, and the origin of the code at fault.
(define $latest-fault (make-fluid '(#f . #f)))

(define ($raise-error key arguments origin)
  (fluid-set! $latest-fault (cons arguments origin))
  ($throw key arguments))

(define* (with-exception-handler handler thunk #:key unwind? (unwind-for-type #t))
  (unless (procedure? handler)
    ($expected 'with-exception-handler "procedure" handler))
  (unless (eq? unwind-for-type #t)
    ($check-exception-type unwind-for-type))
  (if unwind?
      ($return-or-handle ($in-catch unwind-for-type 'object thunk) handler)
      ($unpack ($in-handler #t handler thunk))))

(define ($check-exception-type type)
  (unless (or (symbol? type) (exception-type? type))
    ($expected 'with-exception-handler "exception type" type)))

(define ($check-key who key)
  (unless (or (eq? key #t) (symbol? key))
    ($expected who "symbol or #t" key)))

(define (with-throw-handler key thunk handler)
  ($check-key 'with-throw-handler key)
  ($unpack ($in-observer key (list handler) thunk)))

(define* (catch key thunk handler #:optional pre-unwind-handler)
  ($check-key 'catch key)
  (if pre-unwind-handler
      ($catch-and-observe key thunk handler pre-unwind-handler)
      ($return-or-handle ($in-catch key #f thunk) handler)))

(define ($catch-and-observe key thunk handler observer)
  (catch key (lambda () (with-throw-handler key thunk observer)) handler))

(define (scm-error key who message irritants data)
  (throw key who message irritants data))

(define (error . arguments)
  (if (null? arguments)
      (throw 'misc-error #f "?" #f #f)
      (throw 'misc-error #f
             (apply string-append "~A" (map (lambda (_) " ~S") (cdr arguments)))
             arguments #f)))

(define-syntax false-if-exception
  (syntax-rules ()
    ((_ expression)
     (catch #t (lambda () expression) (lambda _ #f)))
    ((_ expression #:warning template argument ...)
     (catch #t
       (lambda () expression)
       (lambda (key . arguments)
         (format (current-warning-port) (string-append ";;; WARNING: " template "~%") argument ...)
         (print-exception (current-warning-port) #f key arguments)
         #f)))))

(define ($exit-status arguments)
  (cond ((null? arguments) 0)
        ((exact-integer? (car arguments)) (car arguments))
        ((car arguments) 0)
        (else 1)))

(define (exit . arguments)
  (apply throw 'quit arguments))

(define quit exit)

;; R7RS's error, whose message is not a template.
(define ($error-object message . irritants)
  (raise-exception (make-exception ($make-record &error)
                                   ($make-record &message message)
                                   ($make-record &irritants irritants))))

(define ($raise-r6rs type who message irritants)
  (raise-exception (make-exception ($make-record type)
                                   (if who ($make-record &origin who) (make-exception))
                                   ($make-record &message message)
                                   ($make-record &irritants irritants))))

(define ($r6rs-error who message . irritants)
  ($raise-r6rs &external-error who message irritants))

(define ($raise object)
  (raise-exception object))

(in-module (rnrs base))

(define (assertion-violation who message . irritants)
  ($raise-r6rs &assertion-failure who message irritants))

(in-module (ice-9 exceptions))

(define (raise-continuable object)
  (raise-exception object #:continuable? #t))

;; The clauses run where the guard is. If none applies, control goes back to where the object was
;; raised and raises it again, which an else clause makes unnecessary.
(define-syntax guard
  (syntax-rules (else)
    ((_ (variable clause ... (else last ...)) body more ...)
     (with-exception-handler (lambda (variable) (cond clause ... (else last ...)))
       (lambda () body more ...)
       #:unwind? #t))
    ((_ (variable clause ...) body more ...)
     (let retry ((outcome ($in-catch #t 'guard (lambda () body more ...))))
       (if ($escape? outcome)
           (let ((variable ($escape-ref outcome 1)))
             (cond clause ... (else (retry ($decline ($escape-ref outcome 0))))))
           ($unpack outcome))))))

;; Resumes the search for a handler inside a new extent of the same guard, which it goes on from.
(define-syntax-rule ($decline resume)
  ($in-catch #t 'guard (lambda () (resume ($current-extent)))))
