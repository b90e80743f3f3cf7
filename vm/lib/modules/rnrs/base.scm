;;; R6RS: the base library.

(define-module (rnrs base)
  #:use-module (srfi srfi-11)
  #:re-export (... => _ else and begin case cond define define-syntax if lambda let let*
               let-syntax letrec letrec-syntax or quasiquote quote set! syntax-rules unquote
               unquote-splicing identifier-syntax let*-values let-values letrec* * + - / < <= = >
               >= abs ceiling complex? denominator even? exact? expt floor gcd inexact? integer?
               lcm max min negative? number->string number? numerator odd? positive? rational?
               rationalize real? round string->number truncate zero? (inexact->exact . exact)
               (exact->inexact . inexact) angle imag-part magnitude make-polar make-rectangular
               real-part acos asin atan cos exp sin sqrt tan exact-integer-sqrt finite? nan?
               ($r7rs:log . log) (euclidean-quotient . div) (euclidean-remainder . mod)
               (euclidean/ . div-and-mod) (centered-quotient . div0) (centered-remainder . mod0)
               (centered/ . div0-and-mod0) append apply boolean? caar cadr
               call-with-current-continuation call-with-values car cdar cddr cdr char->integer
               char<=? char<? char=? char>=? char>? char? cons dynamic-wind eq? equal? eqv?
               integer->char length list list->string list->vector list-ref list-tail list?
               make-string make-vector not null? pair? procedure? reverse string string->list
               string->symbol string-append string-copy string-length string-ref string<=?
               string<? string=? string>=? string>? string? substring symbol->string symbol?
               values vector vector->list vector-fill! vector-length vector-ref vector-set!
               vector? caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr
               cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr
               call/cc for-each map ($r6rs-error . error) infinite?)
  #:export (assert real-valued? rational-valued? integer-valued? boolean=? symbol=? vector-map
            vector-for-each)
  #:replace (string-for-each))

(define (boolean=? . objects)
  (or (null? objects) (apply $boolean=? (car objects) objects)))

(define (symbol=? . objects)
  (and (and-map symbol? objects) (apply $symbol=? objects)))

;; Defines NAME to be TRAVERSE, except that it refuses sequences of different lengths.
(define-syntax-rule (define-traversal name traverse length)
  (define name
    (case-lambda
      ((procedure sequence) (traverse procedure sequence))
      ((procedure sequence . others)
       (unless (apply = (length sequence) (map length others))
         (apply assertion-violation 'name "the lengths differ" sequence others))
       (apply traverse procedure sequence others)))))

(define-traversal vector-map $vector-map vector-length)
(define-traversal vector-for-each $vector-for-each vector-length)
(define-traversal string-for-each $r7rs-string-for-each string-length)

(define-syntax-rule (assert test)
  (or test (assertion-violation #f "assertion failed" 'test)))

(define (real-valued? value)
  (and (number? value) (zero? (imag-part value))))

(define (rational-valued? value)
  (and (real-valued? value) (rational? (real-part value))))

(define (integer-valued? value)
  (and (real-valued? value) (integer? (real-part value))))
