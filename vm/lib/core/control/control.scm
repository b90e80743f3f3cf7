;;; Control: multiple values, dynamic extents, loops and promises.

;; The optimiser makes this call an instruction, so it does not come back here.
(define ($call-with-values producer consumer)
  (call-with-values producer consumer))

(define (dynamic-wind before thunk after)
  (unless (procedure? after)
    ($expected 'dynamic-wind "thunk" after))
  (before)
  (call-with-values (lambda () ($call-with-winders before thunk after))
    (lambda results
      (after)
      ($list->values results))))

(define ($list->values results)
  (if (and (pair? results) (null? (cdr results)))
      (car results)
      (apply values results)))

;; One step of a jump that crosses a dynamic-wind.
(define ($run-winder winder others arrival)
  (winder)
  ($continue-jump others arrival))

(define* (make-prompt-tag #:optional (name "prompt"))
  (list name))

(define $default-prompt-tag (make-prompt-tag "default"))

(define (default-prompt-tag)
  $default-prompt-tag)

(define (abort-to-prompt* tag arguments)
  (apply abort-to-prompt tag arguments))

;; A full continuation cannot be invoked across this, in either direction.
(define ($call-with-barrier thunk)
  (let ((barrier ($make-applicable noop 'barrier #f #f)))
    ($call-with-winders barrier thunk barrier)))

(define (with-continuation-barrier thunk)
  (catch #t
    (lambda () ($call-with-barrier thunk))
    (lambda (key . arguments)
      (when (eq? key 'quit)
        (apply throw key arguments))
      (print-exception (current-error-port) #f key arguments)
      #f)))

(define-syntax while
  (lambda (form)
    (syntax-case form ()
      ((keyword test body ...)
       (with-syntax ((break (datum->syntax #'keyword 'break))
                     (continue (datum->syntax #'keyword 'continue)))
         #'($run-while (lambda (break continue)
                         (let loop () (and test (begin body ... (loop)))))))))))

;; One escape serves both ways out. Continuing gives back the escape itself, which no break can.
(define ($run-while loop)
  (let ((escape #f))
    (define break
      (case-lambda
        (() (escape #t))
        (results (apply escape results))))
    (define (continue)
      (escape escape))
    (call-with-values (lambda () (call/ec (lambda (out) (set! escape out) (loop break continue))))
      (lambda results
        (if (and (pair? results) (eq? (car results) escape))
            ($run-while loop)
            ($list->values results))))))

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

;; Unlike a prompt's, this escape captures nothing.
(define (call/ec receiver)
  (let ((mark (list 'escape)))
    (define (escape . results)
      (let search ((extent ($current-extent)))
        (cond ((not extent) (error "Escape continuation called outside its extent"))
              ((eq? ($extent-entry extent) mark) ($escape extent values results))
              (else (search ($extent-parent extent))))))
    ($call-in-extent mark (lambda () (receiver escape)))))
