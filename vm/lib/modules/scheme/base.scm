;;; R7RS: the base library.

(define-module (scheme base)
  #:use-module (sleight internal r7rs-io)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:re-export (... => _ else and begin case cond define define-syntax if lambda let let* letrec
               letrec-syntax or quasiquote quote set! syntax-rules unquote unquote-splicing
               cond-expand define-record-type define-values guard include include-ci let*-values
               let-values letrec* parameterize syntax-error unless when * + - / < <= = > >= abs
               ceiling complex? denominator even? exact? floor gcd inexact? integer? lcm max min
               negative? number->string number? numerator odd? positive? rational? rationalize
               real? round string->number truncate zero? (inexact->exact . exact)
               (exact->inexact . inexact) exact-integer-sqrt exact-integer? floor-quotient
               floor-remainder floor/ truncate-quotient truncate-remainder truncate/ append apply
               boolean? caar cadr call-with-current-continuation call-with-values car cdar cddr
               cdr char->integer char<=? char<? char=? char>=? char>? char? cons dynamic-wind eq?
               equal? eqv? integer->char length list list->string list->vector list-ref list-tail
               list? make-string make-vector not null? pair? procedure? reverse string
               string->list string->symbol string-append string-copy string-length string-ref
               string<=? string<? string=? string>=? string>? string? substring symbol->string
               symbol? values vector vector->list vector-fill! vector-length vector-ref
               vector-set! vector? assoc assq assv char-ready? close-input-port close-output-port
               current-input-port current-output-port do eof-object? input-port? member memq memv
               modulo newline output-port? peek-char quotient read-char remainder set-car!
               set-cdr! string-fill! string-set! write-char call/cc ($map . map)
               ($for-each . for-each) list-copy list-set! make-list make-parameter string-copy!
               vector-copy vector-copy! with-exception-handler ($r7rs-string-map . string-map)
               ($r7rs-string-for-each . string-for-each)
               ($r7rs:bytevector-copy! . bytevector-copy!) ($error-object . error)
               (exception? . error-object?) ($raise . raise) raise-continuable
               ($symbol=? . symbol=?) ($vector-map . vector-map)
               ($vector-for-each . vector-for-each) bytevector? make-bytevector bytevector-length
               bytevector-u8-ref bytevector-u8-set! bytevector-copy string->utf8 utf8->string
               binary-port? call-with-port close-port current-error-port eof-object
               flush-output-port get-output-bytevector get-output-string input-port-open?
               open-input-bytevector open-input-string open-output-bytevector open-output-string
               output-port-open? peek-u8 port? read-bytevector read-bytevector! read-line
               read-string read-u8 textual-port? u8-ready? write-bytevector write-string write-u8)
  #:export (error-object-message error-object-irritants read-error? file-error? features
            boolean=?)
  #:replace ((scoped-let-syntax . let-syntax) (r7rs-expt . expt)))

;; Unlike the default environment's, it keeps the definitions of its body to itself.
(define-syntax-rule (scoped-let-syntax bindings body more ...)
  (let-syntax bindings (let () body more ...)))

(define (r7rs-expt base power)
  "BASE raised to POWER. Any power of 0.0 is inexact."
  (if (eqv? base 0.0)
      (exact->inexact (expt base power))
      (expt base power)))

(define (boolean=? first second . others)
  (unless (and (boolean? first) (boolean? second))
    (error "boolean=?: not both booleans:" first second))
  (and (eq? first second) (or (null? others) (apply boolean=? second others))))

(define (field-of type object default)
  (and (exception? object)
       (let ((part ($exception-part type object)))
         (if part (struct-ref part 0) default))))

(define (error-object-message object)
  (field-of &message object ""))

(define (error-object-irritants object)
  (field-of &irritants object '()))

(define (read-error? object)
  (and ($exception-part &lexical object) #t))

(define (file-error? object)
  (eq? (exception-kind object) 'system-error))

(define (features)
  (list-copy %cond-expand-features))
