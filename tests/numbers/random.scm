;;; Random numbers, with SRFI 27. A seed gives the same numbers as in Guile.

(use-modules (srfi srfi-27))
(include "../check.scm")

(define (roughly x) (round (* x 1e9)))

(define (filled fill! vector)
  (fill! vector)
  (map roughly (array->list vector)))

(show (random 10) (random 1000000) (random 1.0))
(set! *random-state* (seed->random-state 42))
(show (random 1) (random 256) (random (expt 2 32)) (random (expt 10 15)) (random (expt 2 63))
      (random (expt 10 25)) (random (expt 2 128)) (random (expt 7 99)) (random -2.0)
      (random:uniform) (roughly (random:normal)) (roughly (random:normal)) (roughly (random:exp))
      (filled random:normal-vector! (make-vector 3)) (filled random:hollow-sphere! (make-vector 2))
      (filled random:solid-sphere! (make-f64vector 3)) (random 0) (random -1) (random 1/2)
      (random 10 'a) (seed->random-state 'a))

(define state (seed->random-state "a longer seed"))
(define datum (random-state->datum state))
(show datum (random 1000 (copy-random-state state)) (random 1000 state)
      (random 1000 (datum->random-state datum)) (datum->random-state '(1 2 3))
      (< -1 (random 10 (random-state-from-platform)) 10)
      (string-prefix? "#<random-state " (object->string state)))

(define source (make-random-source))
(define roll (random-source-make-integers source))
(random-source-pseudo-randomize! source 3 5)
(define saved (random-source-state-ref source))
(show (random-integer 1000) (random-real) (random-source? source) (random-source? state)
      (random-source? default-random-source) saved (roll 1000) ((random-source-make-reals source))
      (begin (random-source-state-set! source saved) (roll 1000))
      (begin (random-source-randomize! source) (equal? saved (random-source-state-ref source))))
