;;; The bytevectors of R6RS.

(define-module (rnrs bytevectors)
  #:version (6)
  #:export (endianness uniform-array->bytevector
            bytevector->uint-list bytevector->sint-list
            uint-list->bytevector sint-list->bytevector))

(define-syntax endianness
  (lambda (form)
    "The symbol `big' or `little', checked when it is expanded."
    (syntax-case form ()
      ((_ order)
       (if (memq (syntax->datum #'order) '(big little))
           #''order
           (syntax-violation 'endianness "expected `big' or `little'" form #'order))))))

(define (uniform-array->bytevector vector)
  "A new plain bytevector of the bytes of the numeric VECTOR."
  (bytevector-copy vector))

(define (unpack ref bytes order size)
  (unless (positive? size)
    (scm-error 'out-of-range #f "Value out of range: ~S" (list size) (list size)))
  (unless (zero? (remainder (bytevector-length bytes) size))
    (scm-error 'wrong-type-arg #f "~A bytes are not a whole number of ~A-byte integers"
               (list (bytevector-length bytes) size) (list bytes)))
  (do ((offset (- (bytevector-length bytes) size) (- offset size))
       (integers '() (cons (ref bytes offset order size) integers)))
      ((negative? offset) integers)))

(define (pack store! integers order size)
  (do ((bytes (make-bytevector (* size (length integers))))
       (offset 0 (+ offset size))
       (rest integers (cdr rest)))
      ((null? rest) bytes)
    (store! bytes offset (car rest) order size)))

(define (bytevector->uint-list bytes order size)
  "The unsigned integers of SIZE bytes each that fill BYTES."
  (unpack bytevector-uint-ref bytes order size))

(define (bytevector->sint-list bytes order size)
  "The signed integers of SIZE bytes each that fill BYTES."
  (unpack bytevector-sint-ref bytes order size))

(define (uint-list->bytevector integers order size)
  "A new bytevector of the unsigned INTEGERS, in SIZE bytes each."
  (pack bytevector-uint-set! integers order size))

(define (sint-list->bytevector integers order size)
  "A new bytevector of the signed INTEGERS, in SIZE bytes each."
  (pack bytevector-sint-set! integers order size))
