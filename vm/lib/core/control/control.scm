;;; Control: multiple values, dynamic extents, loops and promises.

;; The optimiser makes this call an instruction, so it does not come back here.
(define ($call-with-values producer consumer)
  (call-with-values producer consumer))

(define (dynamic-wind before thunk after)
  (unless (procedure? after)
    ($expected 'dynamic-wind "thunk" after))
  ($in-winding #f #f before)
  (let ((outcome ($in-wind before after thunk)))
    ($in-winding #f #f after)
    ($unpack outcome)))

;; Only a jump calls BEFORE or AFTER.
(define ($call-with-winders before thunk after)
  ($unpack ($in-wind before after thunk)))

(define ($list->values results)
  (if (and (pair? results) (null? (cdr results)))
      (car results)
      (apply values results)))

;; One stage of a jump that crosses a dynamic-wind.
(define ($run-winder winder rest)
  (winder)
  ($continue-jump rest))

(define ($call-before thunk rest)
  (thunk)
  ($carry-on rest))

;; What follows an extent that has a handler. An outcome may be passed on like this, but never
;; returned, since returning can take packed values for several.
(define ($return-or-handle outcome handler)
  (if ($escape? outcome)
      ($apply-to-packed handler outcome)
      ($unpack outcome)))

;; Backtraces show ORIGIN, even if tail calls have left no frame.
(define ($call-at-site origin thunk)
  ($unpack ($in-site origin #f thunk)))

(define (call-with-prompt tag thunk handler)
  "Call THUNK. If that aborts to TAG, call HANDLER instead, with the continuation up to here and the
arguments of the abort."
  ($return-or-handle ($in-prompt tag ($ignores-first? handler) thunk) handler))

(define* (make-prompt-tag #:optional (name "prompt"))
  (list name))

(define $default-prompt-tag (make-prompt-tag "default"))

(define (default-prompt-tag)
  $default-prompt-tag)

(define (abort-to-prompt* tag arguments)
  (apply abort-to-prompt tag arguments))

(define-syntax-rule ($let/ec escape body more ...)
  (let ((tag (list 'escape)))
    ($unpack ($in-prompt tag #t
                         (lambda ()
                           (let ((escape (case-lambda
                                           ((result) ($return-from tag result))
                                           (results (apply $return-from tag results)))))
                             body more ...))))))

;; A full continuation cannot be invoked across this, in either direction.
(define ($call-with-barrier thunk)
  ($unpack ($in-barrier #f #f thunk)))

(define (with-continuation-barrier thunk)
  (catch #t
    (lambda () ($call-with-barrier thunk))
    (lambda (key . arguments)
      (when (eq? key 'quit)
        (apply throw key arguments))
      (print-exception (current-error-port) #f key arguments)
      #f)))

;; One prompt serves both ways out. Continuing gives back its tag, which no break can.
(define-syntax while
  (lambda (form)
    (syntax-case form ()
      ((keyword test body ...)
       (with-syntax ((break (datum->syntax #'keyword 'break))
                     (continue (datum->syntax #'keyword 'continue)))
         #'(let ((tag (list 'while)))
             (let restart ()
               (let ((outcome
                      ($in-prompt tag #t
                                  (lambda ()
                                    (let ((break (lambda results ($break-while tag results)))
                                          (continue (lambda () ($return-from tag tag))))
                                      (let loop () (and test (begin body ... (loop)))))))))
                 (if (eq? outcome tag) (restart) ($unpack outcome))))))))))

(define ($break-while tag results)
  (if (null? results) ($return-from tag #t) (apply $return-from tag results)))

(define $promise (make-record-type 'promise '(state) (lambda (_ port) (display "#<promise>" port))))

;; The state is a pair of a stage (ready, delayed or lazy) and a value or thunk. Promises that a
;; chain of lazy ones has joined share the pair, which lets the chain run in constant space.
(define ($make-promise stage contents)
  ($make-record $promise (cons stage contents)))

(define (promise? value)
  ($record? $promise value))

(define (make-promise thunk)
  ($make-promise 'delayed thunk))

(define-syntax-rule (delay expression)
  ($make-promise 'delayed (lambda () expression)))

(define (force promise)
  (define (state-of promise)
    (if (promise? promise)
        (struct-ref promise 0)
        ($expected 'force "promise" promise)))
  (define (settle! state stage contents)
    (set-car! state stage)
    (set-cdr! state contents))
  (let* ((state (state-of promise))
         (stage (car state)))
    (if (eq? stage 'ready)
        (cdr state)
        (let* ((result ((cdr state)))
               ;; The thunk may have forced the promise itself.
               (state (state-of promise)))
          (cond ((eq? (car state) 'ready))
                ((eq? stage 'delayed) (settle! state 'ready result))
                (else (let ((next (state-of result)))
                        (settle! state (car next) (cdr next))
                        (struct-set! result 0 state))))
          (force promise)))))

(in-module (ice-9 control))

(define (call/ec receiver)
  ($let/ec escape (receiver escape)))
