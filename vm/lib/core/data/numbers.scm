;;; Numeric constants.

(define most-positive-fixnum (- (expt 2 61) 1))
(define most-negative-fixnum (- (expt 2 61)))

(define (inf) "Positive infinity." +inf.0)
(define (nan) "A NaN." +nan.0)

;;; What R7RS adds.

(define $r7rs:log
  (case-lambda
    ((z) (log z))
    ((z base) (/ (log z) (log base)))))

(define ($r7rs:finite? z)
  "Whether both parts of Z are finite."
  (and (finite? (real-part z)) (finite? (imag-part z))))

(define ($r7rs:nan? z)
  "Whether either part of Z is a NaN."
  (or (nan? (real-part z)) (nan? (imag-part z))))

(in-module (scheme base))

(define (square z)
  "Z times itself."
  (* z z))

(in-module (scheme inexact))

(define (infinite? z)
  "Whether either part of Z is an infinity."
  (or (inf? (real-part z)) (inf? (imag-part z))))
