;;; What the generated programs call, and the procedure that runs one of them.

(define tag-a (make-prompt-tag))
(define tag-b (make-prompt-tag))
(define tag-exit (make-prompt-tag))     ; Its handlers ignore the continuation.
(define tag-here (make-prompt-tag))     ; Its handlers resume under the same exception handlers.
(define tag-task (make-prompt-tag))     ; No exception leaves the body of its prompts.

(define cushion (make-fluid))
(define above-c? (make-thread-local-fluid #f)) ; Whether Guile would have a frame of C on its stack.

;; These are made afresh for each program.
(define f #f)
(define g #f)
(define local #f)
(define p #f)
(define q #f)
(define trail '())
(define fuel 0)
(define suspended '())                  ; Delimited continuations, the latest first.
(define marked '())                     ; Full continuations, likewise.
(define states '())
(define jumping? #f)                    ; Whether a full continuation is being reinstated.

(define (opaque value) value)
(set! opaque opaque)

;; Each jump that could go backwards asks first, so every program ends.
(define (fuel?)
  (set! fuel (- fuel 1))
  (>= fuel 0))

;; The wording of an error is each system's own, so only its key is kept.
(define (plain value)
  (cond ((non-continuable-error? value) 'non-continuable)
        ((exception? value) (exception-kind value))
        ((pair? value) (map plain value))
        ((unspecified? value) 'void)
        (else value)))

(define (thrown key . arguments)
  (cond ((eq? key '%exception) (plain (car arguments)))
        ((memq key '(x y z)) (cons key (plain arguments)))
        (else key)))

;; Whether the program itself raised what `plain' or `thrown' has made RAISED of.
(define (thrown-from-scheme? raised)
  (or (number? raised) (pair? raised) (memq raised '(x y z))))

(define (note . event)
  (set! trail (cons (plain (if (= (length event) 1) (car event) event)) trail))
  (length event))

(define (look) (note (fluid-ref f) (fluid-ref g) (fluid-ref local) (p) (q)))

(define (suspend! k) (set! suspended (cons k suspended)))
(define (mark! k) (set! marked (cons k marked)))
(define (save-state!) (set! states (cons (current-dynamic-state) states)))
(define (nth items index) (list-ref items (modulo index (length items))))

;; Gives back STATE, once the state that it is to hide has a value for each fluid.
(define (settled state)
  (for-each fluid-ref (list f g))
  state)

(define (resume-later index . results)
  (if (and (pair? suspended) (fuel?))
      (let ((k (nth suspended index)))
        (unless all-shapes? (set! suspended (delq k suspended)))
        (apply k results))
      'idle))

(define (jump k . results)
  (set! jumping? #t)
  (apply k results))

(define (landed . results)
  (set! jumping? #f)
  (apply values results))

(define (reenter index . results)
  (if (and (pair? marked) (fuel?)) (apply jump (nth marked index) results) 'idle))

(define (beneath-frames count thunk)
  (if (zero? count)
      (thunk)
      (call-with-values (lambda () (beneath-frames (- count 1) thunk))
        (lambda (first . rest) (apply values (if (number? first) (+ first 1) first) rest)))))

;; Calls THUNK inside COUNT extents, whose KINDS repeat, and notes how many winds are left open.
(define (beneath-extents count kinds thunk)
  (define open 0)
  (let nest ((level count))
    (define (inner) (nest (- level 1)))
    (if (zero? level)
        (thunk)
        (case (nth kinds level)
          ((wind) (dynamic-wind (lambda () (set! open (+ open 1)))
                                inner
                                (lambda ()
                                  (set! open (- open 1))
                                  (when (< open 1) (note 'open open)))))
          ((fluid) (with-fluids ((f level)) (inner)))
          ((parameter) (parameterize ((p level)) (inner)))
          ((prompt) (call-with-prompt 'unused inner list))
          ((catch) (catch 'unused inner list))))))

(define pristine (current-dynamic-state))

;; The values of PROGRAM or its error's key, and then its trail.
(define (run program)
  (set! f (make-fluid 'f))
  (set! g (make-fluid 'g))
  (set! local (make-thread-local-fluid (and all-shapes? 'local)))
  (set! p (make-parameter 'p))
  (set! q (make-parameter 'q (lambda (value) (if (number? value) (- value) value))))
  (set! trail '())
  (set! fuel 12)
  (set! suspended '())
  (set! marked '())
  (set! states (list pristine))
  (set! jumping? #f)
  (let ((outcome (catch #t
                   (lambda ()
                     (call-with-values (lambda () (primitive-eval program))
                       (lambda results (cons 'values (plain results)))))
                   (lambda error (list 'error (apply thrown error))))))
    (look)
    (set-current-dynamic-state pristine)
    (cons outcome (reverse trail))))
