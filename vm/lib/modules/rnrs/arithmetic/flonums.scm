;;; R6RS: arithmetic that takes and gives only flonums.

(define-module (rnrs arithmetic flonums)
  #:use-module ((ice-9 exceptions) #:select (define-exception-type))
  #:export (flonum? real->flonum fixnum->flonum fldiv-and-mod fldiv0-and-mod0
            &no-infinities make-no-infinities-violation no-infinities-violation?
            &no-nans make-no-nans-violation no-nans-violation?))

(define-exception-type &no-infinities &implementation-restriction
  make-no-infinities-violation no-infinities-violation?)

(define-exception-type &no-nans &implementation-restriction
  make-no-nans-violation no-nans-violation?)

(define (flonum? value)
  (and (real? value) (inexact? value)))

(define (argument who value)
  (if (flonum? value) value (assertion-violation who "not a flonum" value)))

(define (real->flonum value)
  (unless (real? value)
    (assertion-violation 'real->flonum "not a real number" value))
  (exact->inexact value))

(define (fixnum->flonum value)
  (unless (and (exact-integer? value) (<= most-negative-fixnum value most-positive-fixnum))
    (assertion-violation 'fixnum->flonum "not a fixnum" value))
  (exact->inexact value))

;; What would be complex is not a number, and an empty sum or product is inexact.
(define (as-flonum value)
  (cond ((boolean? value) value)
        ((real? value) (exact->inexact value))
        (else +nan.0)))

(define-syntax-rule (define-unary (name operation) ...)
  (begin
    (define (name x) (operation (argument 'name x)))
    ...
    (export name ...)))

(define-syntax-rule (define-binary (name operation) ...)
  (begin
    (define name
      (case-lambda
        ((x y) (operation (argument 'name x) (argument 'name y)))
        (all (as-flonum (apply operation (map (lambda (x) (argument 'name x)) all))))))
    ...
    (export name ...)))

(define (staying-real operation)
  (lambda arguments (as-flonum (apply operation arguments))))

(define real-logarithm
  (case-lambda
    ((x) (if (negative? x) +nan.0 (log (abs x))))
    ((x base) (/ (real-logarithm x) (real-logarithm base)))))

(define (keeping-infinities operation otherwise)
  (lambda (x) (if (finite? x) (operation x) (otherwise x))))

(define-unary
  (flinteger? integer?) (flzero? zero?) (flpositive? positive?) (flnegative? negative?)
  (flodd? odd?) (fleven? even?) (flfinite? finite?) (flinfinite? inf?) (flnan? nan?)
  (flabs abs) (flfloor floor) (flceiling ceiling) (fltruncate truncate) (flround round)
  (flexp exp) (flsin sin) (flcos cos) (fltan tan)
  (flasin (staying-real asin)) (flacos (staying-real acos)) (flsqrt (staying-real sqrt))
  (flnumerator (keeping-infinities numerator identity))
  (fldenominator (keeping-infinities denominator (lambda (x) (if (nan? x) x 1.0)))))

(define-binary
  (fl=? =) (fl<? <) (fl>? >) (fl<=? <=) (fl>=? >=) (flmax max) (flmin min)
  (fl+ +) (fl* *) (fl- -) (fl/ /) (flatan atan)
  (fldiv euclidean-quotient) (flmod euclidean-remainder)
  (fldiv0 centered-quotient) (flmod0 centered-remainder)
  (fllog real-logarithm) (flexpt (staying-real expt)))

(define (fldiv-and-mod x y)
  (values (fldiv x y) (flmod x y)))

(define (fldiv0-and-mod0 x y)
  (values (fldiv0 x y) (flmod0 x y)))
