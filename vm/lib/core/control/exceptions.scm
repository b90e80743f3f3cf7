;;; Raising and handling.
;;;
;;; A handler is the entry of an extent, so installing one costs no more than binding a fluid, and
;;; delimited continuations carry theirs along. The entry is #(SORT SELECTOR PROCEDURE):
;;;
;;;   catch     unwinds, then applies PROCEDURE to the key and the arguments
;;;   unwind    unwinds, then calls PROCEDURE with the exception
;;;   guard     as unwind, and also passes a continuation that goes back to try the outer handlers
;;;   in-place  calls PROCEDURE with the exception, where it was raised
;;;   observe   applies PROCEDURE to the key and the arguments there, then passes the exception on
;;;   running   a handler is running, so the search goes on from the extent that is SELECTOR

;; Stands for the exception object of a throw, which is made only if a handler needs it.
(define $unmade (list 'unmade))

(define ($dispatch extent exception key arguments continuable?)
  (define (object)
    (when (eq? exception $unmade)
      (set! exception (make-exception-from-throw key arguments)))
    exception)
  (let search ((extent extent))
    (unless extent
      ($halt (cons key arguments)))
    (let ((entry ($extent-entry extent))
          (outer ($extent-parent extent)))
      (if (vector? entry)
          (let ((sort (vector-ref entry 0))
                (selector (vector-ref entry 1))
                (handler (vector-ref entry 2)))
            (cond ((eq? sort 'running) (search selector))
                  ((not (or (eq? selector #t)
                            (eq? selector key)
                            (and (record-type? selector) ($exception-part selector (object)))))
                   (search outer))
                  ((eq? sort 'catch) ($escape extent handler (cons key arguments)))
                  ((eq? sort 'unwind) ($escape extent handler (list (object))))
                  ((eq? sort 'guard)
                   (call/cc (lambda (decline) ($escape extent handler (list (object) decline))))
                   (search outer))
                  ((eq? sort 'observe)
                   ($run-handler outer (lambda () (apply handler key arguments)))
                   (search outer))
                  (else ($handle-in-place outer handler (object) continuable?))))
          (search outer)))))

(define ($run-handler outer thunk)
  ($call-in-extent (vector 'running outer #f) thunk))

(define ($handle-in-place outer handler exception continuable?)
  ($run-handler outer
                (lambda ()
                  (if continuable?
                      (handler exception)
                      (begin (handler exception)
                             (raise-exception ($make-record &non-continuable)))))))

(define* (raise-exception exception #:key continuable?)
  ($dispatch ($current-extent) exception (exception-kind exception) (exception-args exception)
             continuable?))

(define (throw key . arguments)
  (unless (symbol? key)
    ($expected 'throw "symbol" key))
  ($dispatch ($current-extent) $unmade key arguments #f))

;; The arguments of the latest error that the engine raised, and the origin of the code at fault.
(define $latest-fault (make-fluid '(#f . #f)))

(define ($raise-error key arguments origin)
  (fluid-set! $latest-fault (cons arguments origin))
  ($dispatch ($current-extent) $unmade key arguments #f))

(define* (with-exception-handler handler thunk #:key unwind? (unwind-for-type #t))
  (unless (procedure? handler)
    ($expected 'with-exception-handler "procedure" handler))
  (unless (or (eq? unwind-for-type #t) (symbol? unwind-for-type) (exception-type? unwind-for-type))
    ($expected 'with-exception-handler "exception type" unwind-for-type))
  ($call-in-extent (if unwind?
                       (vector 'unwind unwind-for-type handler)
                       (vector 'in-place #t handler))
                   thunk))

(define ($with-key-handler who sort key thunk handler)
  (unless (or (eq? key #t) (symbol? key))
    ($expected who "symbol or #t" key))
  ($call-in-extent (vector sort key handler) thunk))

(define (with-throw-handler key thunk handler)
  ($with-key-handler 'with-throw-handler 'observe key thunk handler))

(define* (catch key thunk handler #:optional pre-unwind-handler)
  ($with-key-handler 'catch 'catch key
                     (if pre-unwind-handler
                         (lambda () (with-throw-handler key thunk pre-unwind-handler))
                         thunk)
                     handler))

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
     ($call-in-extent (vector 'unwind #t (lambda (variable) (cond clause ... (else last ...))))
                      (lambda () body more ...)))
    ((_ (variable clause ...) body more ...)
     ($call-in-extent (vector 'guard #t (lambda (variable decline)
                                          (cond clause ... (else (decline)))))
                      (lambda () body more ...)))))
