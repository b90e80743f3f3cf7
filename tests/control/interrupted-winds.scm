;; Interrupts that arrive at arbitrary moments leave every entered wind exactly once, innermost
;; first, with no mutex locked and every fluid back at its outer value. An argument gives the
;; number of rounds for each kind of interrupt.
;;
;; The expected output is model-written: Guile lets an interrupt cut a winder short.
(use-modules (ice-9 control) (ice-9 sandbox) (ice-9 threads))

(define rounds
  (let ((arguments (cdr (command-line))))
    (or (and (pair? arguments) (string->number (car arguments))) 40)))

;; A procedure that gives a seeded number below its argument.
(define (make-dice seed)
  (let ((state (+ 1 (* seed 7919))))
    (lambda (limit)
      (set! state (modulo (* state 48271) 2147483647))
      (modulo (quotient state 7) limit))))

(define depth 6)
(define mutexes #f)                     ; One for each level of nesting.
(define open '())                       ; The winds that are entered, innermost first.
(define faults '())
(define level-fluid (make-fluid 'outer))
(define level-parameter (make-parameter 'outer))

(define (check fault right?)
  (unless (or right? (memq fault faults))
    (set! faults (cons fault faults))))

(define (enter! wind)
  (check 'entered-twice (not (memq wind open)))
  (set! open (cons wind open)))

(define (leave! wind)
  (check 'left-out-of-turn (and (pair? open) (eq? (car open) wind)))
  (set! open (delq wind open)))

(define (check-outer-fluids)
  (check 'fluid-still-bound (eq? (fluid-ref level-fluid) 'outer))
  (check 'parameter-still-bound (eq? (level-parameter) 'outer)))

;; Nests extents down from LEVEL, and then returns or calls one of EXITS, which leave them.
(define (nest roll level exits)
  (define (inner . more) (nest roll (+ level 1) (append more exits)))
  (if (= level depth)
      ((list-ref exits (roll (length exits))))
      (case (roll 11)
        ((0 1 2) (let ((wind (list level)))
                   (dynamic-wind (lambda () (enter! wind)) inner (lambda () (leave! wind)))))
        ((3 4) (with-mutex (vector-ref mutexes level) (inner)))
        ((5) (with-fluids ((level-fluid level))
               (inner)
               (check 'wrong-binding (eqv? (fluid-ref level-fluid) level))))
        ((6) (parameterize ((level-parameter level)) (inner)))
        ((7) (let ((key (if (even? level) 'even 'odd)))
               (catch key (lambda () (inner (lambda () (throw key)))) noop)))
        ((8) (let/ec return (inner return)))
        ((9) (let ((tag (make-prompt-tag)))
               (call-with-prompt tag
                 (lambda () (inner (lambda () (abort-to-prompt tag))))
                 (lambda (resume) (resume) (resume)))))
        ((10) (let ((back #f))
                (call/cc (lambda (out)
                           (inner (lambda () (call/cc (lambda (k) (set! back k) (out)))))))
                (when back
                  (let ((k back))
                    (set! back #f)
                    (k))))))))

(define (work-for-ever seed)
  (let ((roll (make-dice seed)))
    (let loop ()
      (nest roll 0 (list noop))
      (loop))))

;; Each way to interrupt runs WORK and stops it after about DELAY microseconds.

(define (by-async stop work delay)
  (let ((worker (current-thread)))
    ;; Blocked, so that the async cannot arrive while its sender is still being started.
    (call-with-blocked-asyncs
     (lambda ()
       (call-with-new-thread (lambda () (usleep delay) (system-async-mark stop worker)))))
    (work)))

(define (by-throwing work delay)
  (catch 'stop (lambda () (by-async (lambda () (throw 'stop)) work delay)) noop))

(define (by-aborting work delay)
  (call-with-prompt 'stop
    (lambda () (by-async (lambda () (abort-to-prompt 'stop)) work delay))
    (lambda (k) #f)))

(define (by-cancelling work delay)
  (let* ((started? #f)
         (thread (call-with-new-thread
                  (lambda ()
                    (dynamic-wind noop (lambda () (set! started? #t) (work)) check-outer-fluids)))))
    (let wait ()
      (usleep delay)
      (unless started? (wait)))
    (cancel-thread thread)
    (join-thread thread)))

(define (by-time-limit work delay)
  (call-with-time-limit (/ delay 1e6) work noop))

(define (try name interrupt)
  (set! faults '())
  (do ((roll (make-dice 1))
       (seed 0 (+ seed 1)))
      ((= seed rounds))
    (set! mutexes (list->vector (map (lambda (_) (make-mutex)) (iota depth))))
    (set! open '())
    (interrupt (lambda () (work-for-ever seed)) (+ 200 (roll 800)))
    (check 'wind-never-left (null? open))
    (check 'mutex-still-locked (not (or-map mutex-locked? (vector->list mutexes))))
    (check-outer-fluids))
  (write (cons name (if (null? faults) '(sound) faults)))
  (newline))

(try 'throw by-throwing)
(try 'abort by-aborting)
(try 'cancel by-cancelling)
(try 'time-limit by-time-limit)
