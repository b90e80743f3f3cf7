;;; R6RS: arithmetic that takes and gives only fixnums.

(define-module (rnrs arithmetic fixnums)
  #:use-module (rnrs arithmetic bitwise)
  #:export (fixnum? fixnum-width least-fixnum greatest-fixnum fx- fxdiv-and-mod fxdiv0-and-mod0
            fx+/carry fx-/carry fx*/carry))

;; Written as numbers in the code, the bounds cost nothing to fetch.
(define-syntax least (lambda (form) most-negative-fixnum))
(define-syntax greatest (lambda (form) most-positive-fixnum))
(define-syntax width (lambda (form) (+ (integer-length most-positive-fixnum) 1)))

(define (least-fixnum) least)
(define (greatest-fixnum) greatest)
(define (fixnum-width) width)

(define (fixnum? value)
  (and (exact-integer? value) (<= least value greatest)))

(define (argument who value)
  (if (fixnum? value) value (assertion-violation who "not a fixnum" value)))

(define (overflow who value . other-conditions)
  (raise-exception (apply make-exception
                          ($make-record &implementation-restriction)
                          ($make-record &origin who)
                          ($make-record &message "the result is not a fixnum")
                          ($make-record &irritants (list value))
                          other-conditions)))

(define (result who value)
  (if (<= least value greatest) value (overflow who value)))

;; The report calls this overflow a restriction in one place and a failed assertion in another.
(define (difference who value)
  (if (<= least value greatest) value (overflow who value ($make-record &assertion-failure))))

(define (bit-index who index)
  (if (and (exact-integer? index) (< -1 index width))
      index
      (assertion-violation who "not the index of a bit in a fixnum" index)))

(define (shift-count who count)
  (if (and (exact-integer? count) (< (- width) count width))
      count
      (assertion-violation who "not a distance within a fixnum" count)))

(define (answer who value)
  value)

;; FINISH checks what OPERATION returns, and each CHECK its parameter.
(define-syntax-rule (define-checked finish name operation (check parameter) ...)
  (define-public (name parameter ...)
    (finish 'name (operation (check 'name parameter) ...))))

(define-syntax-rule (define-fixed finish (name operation parameter ...) ...)
  (begin (define-checked finish name operation (argument parameter) ...) ...))

(define-syntax-rule (define-indexed (name operation checked-parameter ...) ...)
  (begin (define-checked result name operation checked-parameter ...) ...))

(define-syntax-rule (define-variadic (name operation) ...)
  (begin
    (define name
      (case-lambda
        ((a b) (operation (argument 'name a) (argument 'name b)))
        (all (apply operation (map (lambda (value) (argument 'name value)) all)))))
    ...
    (export name ...)))

(define-variadic
  (fx=? =) (fx<? <) (fx>? >) (fx<=? <=) (fx>=? >=) (fxmax max) (fxmin min)
  (fxand logand) (fxior logior) (fxxor logxor))

(define-fixed answer
  (fxzero? zero? a) (fxpositive? positive? a) (fxnegative? negative? a)
  (fxodd? odd? a) (fxeven? even? a)
  (fxmod euclidean-remainder a b) (fxmod0 centered-remainder a b)
  (fxnot lognot a) (fxif bitwise-if mask ones zeros)
  (fxbit-count bitwise-bit-count a) (fxlength integer-length a)
  (fxfirst-bit-set bitwise-first-bit-set a) (fxbit-set? bitwise-bit-set? a index))

(define-fixed result
  (fx+ + a b) (fx* * a b) (fxdiv euclidean-quotient a b) (fxdiv0 centered-quotient a b))

(define-indexed
  (fxcopy-bit bitwise-copy-bit (argument a) (bit-index index) (argument bit))
  (fxbit-field bit-extract (argument a) (bit-index start) (bit-index end))
  (fxcopy-bit-field bitwise-copy-bit-field (argument a) (bit-index start) (bit-index end)
                    (argument field))
  (fxarithmetic-shift ash (argument a) (shift-count count))
  (fxarithmetic-shift-left ash (argument a) (bit-index count))
  (fxarithmetic-shift-right bitwise-arithmetic-shift-right (argument a) (bit-index count))
  (fxrotate-bit-field bitwise-rotate-bit-field (argument a) (bit-index start) (bit-index end)
                      (argument count))
  (fxreverse-bit-field bitwise-reverse-bit-field (argument a) (bit-index start) (bit-index end)))

(define fx-
  (case-lambda
    ((a b) (difference 'fx- (- (argument 'fx- a) (argument 'fx- b))))
    ((a) (fx- 0 a))))

(define (fxdiv-and-mod a b)
  (values (fxdiv a b) (fxmod a b)))

(define (fxdiv0-and-mod0 a b)
  (values (fxdiv0 a b) (fxmod0 a b)))

(define (with-carry who operation . operands)
  (let ((total (apply operation (map (lambda (value) (argument who value)) operands)))
        (base (ash 1 (fixnum-width))))
    (values (centered-remainder total base) (centered-quotient total base))))

(define (fx+/carry a b c) (with-carry 'fx+/carry + a b c))
(define (fx-/carry a b c) (with-carry 'fx-/carry - a b c))
(define (fx*/carry a b c) (with-carry 'fx*/carry (lambda (a b c) (+ (* a b) c)) a b c))
