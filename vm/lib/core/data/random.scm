;;; Random numbers. These are in Scheme because programs assign `*random-state*'.

;; The state that Guile starts from, so that unseeded programs print the same.
(define *random-state*
  (datum->random-state '(multiply-with-carry 2949168711 2705065630)))

(define* (random limit #:optional (state *random-state*))
  "A number from zero up to LIMIT, an exact integer or an inexact real, and of that type."
  ($random limit state))

(define* (copy-random-state #:optional (state *random-state*))
  "A new state that will give the same numbers as STATE."
  ($copy-random-state state))

(define* (random:uniform #:optional (state *random-state*))
  "An inexact real from 0 up to 1."
  ($random:uniform state))

(define* (random:normal #:optional (state *random-state*))
  "A draw from the normal distribution with mean 0 and deviation 1."
  ($random:normal state))

(define* (random:exp #:optional (state *random-state*))
  "A draw from the exponential distribution with mean 1."
  (- (log ($random:uniform state))))

(define* (random:normal-vector! vector #:optional (state *random-state*))
  "Fills VECTOR with independent draws of `random:normal'."
  ($store-coordinates! vector ($normal-coordinates vector state)))

(define* (random:hollow-sphere! vector #:optional (state *random-state*))
  "Fills VECTOR with the coordinates of a random point on the unit sphere."
  ($store-at-distance! vector ($normal-coordinates vector state) 1))

(define* (random:solid-sphere! vector #:optional (state *random-state*))
  "Fills VECTOR with the coordinates of a random point in the unit ball."
  (let* ((direction ($normal-coordinates vector state))
         (distance (expt ($random:uniform state) (/ 1.0 (max 1 (length direction))))))
    ($store-at-distance! vector direction distance)))

(define ($normal-coordinates vector state)
  (do ((count (if (f64vector? vector) (f64vector-length vector) (vector-length vector))
              (- count 1))
       (coordinates '() (cons ($random:normal state) coordinates)))
      ((zero? count) (reverse! coordinates))))

(define ($store-at-distance! vector direction distance)
  (let ((norm (sqrt (apply + 0.0 (map * direction direction)))))
    ($store-coordinates! vector (map (lambda (x) (* x (/ distance norm))) direction))))

(define ($store-coordinates! vector coordinates)
  (do ((store! (if (f64vector? vector) f64vector-set! vector-set!))
       (index 0 (+ index 1))
       (rest coordinates (cdr rest)))
      ((null? rest))
    (store! vector index (car rest))))
