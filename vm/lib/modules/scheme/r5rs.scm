;;; R7RS: the names of R5RS.

(define-module (scheme r5rs)
  #:use-module ((scheme base) #:select ((expt . r7rs-expt)))
  #:re-export (... => _ else and begin case cond define define-syntax if lambda let let*
               let-syntax letrec letrec-syntax or quasiquote quote set! syntax-rules unquote
               unquote-splicing * + - / < <= = > >= abs ceiling complex? denominator even? exact?
               floor gcd inexact? integer? lcm max min negative? number->string number? numerator
               odd? positive? rational? rationalize real? round string->number truncate zero?
               append apply boolean? caar cadr call-with-current-continuation call-with-values car
               cdar cddr cdr char->integer char<=? char<? char=? char>=? char>? char? cons
               dynamic-wind eq? equal? eqv? integer->char length list list->string list->vector
               list-ref list-tail list? make-string make-vector not null? pair? procedure? reverse
               string string->list string->symbol string-append string-copy string-length
               string-ref string<=? string<? string=? string>=? string>? string? substring
               symbol->string symbol? values vector vector->list vector-fill! vector-length
               vector-ref vector-set! vector? assoc assq assv char-ready? close-input-port
               close-output-port current-input-port current-output-port do eof-object? input-port?
               member memq memv modulo newline output-port? peek-char quotient read-char remainder
               set-car! set-cdr! string-fill! string-set! write-char caaar caadr cadar caddr cdaar
               cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr cdaaar
               cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr angle imag-part magnitude
               make-polar make-rectangular real-part char-alphabetic? char-ci<=? char-ci<?
               char-ci=? char-ci>=? char-ci>? char-downcase char-lower-case? char-numeric?
               char-upcase char-upper-case? char-whitespace? string-ci<=? string-ci<? string-ci=?
               string-ci>=? string-ci>? call-with-input-file call-with-output-file open-input-file
               open-output-file with-input-from-file with-output-to-file acos asin atan cos exp
               log sin sqrt tan delay force display eval exact->inexact inexact->exact for-each
               map interaction-environment load read write)
  #:re-export-and-replace ((r7rs-expt . expt))
  #:export (null-environment scheme-report-environment))

(define (scheme-report-environment version)
  (unless (eqv? version 5)
    (error "unknown version of the report" version))
  (environment '(scheme r5rs)))

(define (null-environment version)
  (scheme-report-environment version)
  (environment '(only (scheme r5rs)
                       ... => _ else and begin case cond define define-syntax if lambda let let*
                       let-syntax letrec letrec-syntax or quasiquote quote set! syntax-rules
                       unquote unquote-splicing delay do)))
