;;; SRFI 27: sources of random bits.

(define-module (srfi srfi-27)
  #:use-module (srfi srfi-9)
  #:export (random-integer random-real default-random-source make-random-source random-source?
            random-source-state-ref random-source-state-set!
            random-source-randomize! random-source-pseudo-randomize!
            random-source-make-integers random-source-make-reals))

(define-record-type <random-source>
  (state->source state)
  random-source?
  (state source-state set-source-state!))

(define (make-random-source)
  "A new source. All new sources give the same numbers."
  (state->source (seed->random-state 0)))

(define (random-source-state-ref source)
  "The state of SOURCE, as a datum that can be written and read."
  (random-state->datum (source-state source)))

(define (random-source-state-set! source state)
  "Returns SOURCE to a STATE that `random-source-state-ref' gave."
  (set-source-state! source (datum->random-state state)))

(define (random-source-randomize! source)
  "Gives SOURCE an unpredictable state."
  (set-source-state! source (random-state-from-platform)))

(define (random-source-pseudo-randomize! source i j)
  "Gives SOURCE a state that depends only on the non-negative integers I and J."
  (set-source-state! source (seed->random-state (+ (* 2 (spread-bits i)) (spread-bits j)))))

;; Moves each bit of N to twice its position, which leaves room for the bits of another number.
(define (spread-bits n)
  (string->number (number->string n 2) 4))

(define (random-source-make-integers source)
  "A procedure that takes N and draws from SOURCE an integer from 0 up to N."
  (lambda (n) (random n (source-state source))))

(define* (random-source-make-reals source #:optional unit)
  "A thunk that draws from SOURCE a real strictly between 0 and 1, at full precision whatever UNIT."
  (lambda ()
    (let draw ()
      (let ((x (random:uniform (source-state source))))
        (if (< 0 x 1) x (draw))))))

(define default-random-source (make-random-source))
(define random-integer (random-source-make-integers default-random-source))
(define random-real (random-source-make-reals default-random-source))
