;;; Expanding in a way that tools can watch.

(define-module (sleight tools observe)
  #:export (expand-observed watch-expansion! at-exit! step-use step-macro step-input step-output
            step-pattern step-clause step-nanoseconds))

;; A step is the use of one macro. MacroStep in the expander has the details.
(define (step-use step) (vector-ref step 0))
(define (step-macro step) (vector-ref step 1))
(define (step-input step) (vector-ref step 2))
(define (step-output step) (vector-ref step 3))
(define (step-pattern step) (vector-ref step 4))
(define (step-clause step) (vector-ref step 5))
(define (step-nanoseconds step) (vector-ref step 6))

(define* (expand-observed form mode #:key (on-step noop) (on-definition noop) (on-code noop)
                          (on-transformer noop))
  "As $expand. ON-STEP gets each step, and ON-DEFINITION the module and the name of each macro that
is defined at the top level. ON-CODE is told of code that is about to run, and whether it is from an
eval-when. ON-TRANSFORMER is called before a transformer is."
  (define log (list '()))
  (define (report!)
    (let ((events (reverse (car log))))
      (set-car! log '())
      (for-each (lambda (event)
                  (if (pair? event) (on-definition (car event) (cdr event)) (on-step event)))
                events)))
  (define (serve request)
    (report!)
    (if (pair? request)
        (let ((suspended (car request))
              (procedure (cadr request))
              (arguments (cddr request)))
          (cond ((eq? procedure $evaluate)
                 (on-code (car arguments) ($awaits-early-code? suspended)))
                ((not (eq? procedure $safepoint)) (on-transformer)))
          (fluid-set! $expansion-fluid suspended)
          (let* ((start (get-internal-real-time))
                 (answer ($answer procedure arguments)))
            (serve ($resume-observed-expansion log suspended answer
                                               (- (get-internal-real-time) start)))))
        request))
  ;; The steps that led to an error matter most of all.
  (with-throw-handler #t
    (lambda ()
      (with-fluid* $expansion-fluid #f
        (lambda () (serve ($begin-observed-expansion log form mode)))))
    (lambda _ (report!))))

(define step-watchers (make-fluid '()))

(define (watch-expansion! on-step)
  "Has ON-STEP told of each step from now on, in this thread and in those that it starts. Returns a
thunk that undoes that."
  (define (stand-in form mode)
    (define (tell step)
      (unless (fluid-ref $loading-bundled?)
        (for-each (lambda (watcher) (watcher step)) (fluid-ref step-watchers))))
    (expand-observed form mode #:on-step tell))
  (define (set-watchers! watchers)
    (fluid-set! step-watchers watchers)
    (fluid-set! $expander-stand-in (and (pair? watchers) stand-in)))
  (set-watchers! (cons on-step (fluid-ref step-watchers)))
  (lambda () (set-watchers! (delq on-step (fluid-ref step-watchers)))))

(define (at-exit! thunk)
  "Has THUNK called when the command ends, but not when a fork of it does."
  (let ((earlier $last-words)
        (process (getpid)))
    (set! $last-words (lambda ()
                        (set! $last-words #f)
                        (when earlier (earlier))
                        (when (= (getpid) process) (thunk))))))
