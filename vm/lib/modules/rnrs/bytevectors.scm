;;; The bytevectors of R6RS.

(define-module (rnrs bytevectors)
  #:version (6)
  #:export (endianness uniform-array->bytevector
            bytevector->uint-list bytevector->sint-list
            uint-list->bytevector sint-list->bytevector)
  #:re-export (($bytevector? . bytevector?)
               ($make-bytevector . make-bytevector)
               ($bytevector-length . bytevector-length)
               ($bytevector=? . bytevector=?)
               ($bytevector-fill! . bytevector-fill!)
               ($bytevector-copy . bytevector-copy)
               ($bytevector-copy! . bytevector-copy!)
               ($bytevector->u8-list . bytevector->u8-list)
               ($u8-list->bytevector . u8-list->bytevector)
               ($native-endianness . native-endianness)
               ($string->utf8 . string->utf8)
               ($utf8->string . utf8->string)
               ($string->utf16 . string->utf16)
               ($utf16->string . utf16->string)
               ($string->utf32 . string->utf32)
               ($utf32->string . utf32->string)
               ($bytevector-u8-ref . bytevector-u8-ref)
               ($bytevector-u8-set! . bytevector-u8-set!)
               ($bytevector-s8-ref . bytevector-s8-ref)
               ($bytevector-s8-set! . bytevector-s8-set!)
               ($bytevector-uint-ref . bytevector-uint-ref)
               ($bytevector-uint-set! . bytevector-uint-set!)
               ($bytevector-sint-ref . bytevector-sint-ref)
               ($bytevector-sint-set! . bytevector-sint-set!)
               ($bytevector-u16-ref . bytevector-u16-ref)
               ($bytevector-u16-set! . bytevector-u16-set!)
               ($bytevector-u16-native-ref . bytevector-u16-native-ref)
               ($bytevector-u16-native-set! . bytevector-u16-native-set!)
               ($bytevector-s16-ref . bytevector-s16-ref)
               ($bytevector-s16-set! . bytevector-s16-set!)
               ($bytevector-s16-native-ref . bytevector-s16-native-ref)
               ($bytevector-s16-native-set! . bytevector-s16-native-set!)
               ($bytevector-u32-ref . bytevector-u32-ref)
               ($bytevector-u32-set! . bytevector-u32-set!)
               ($bytevector-u32-native-ref . bytevector-u32-native-ref)
               ($bytevector-u32-native-set! . bytevector-u32-native-set!)
               ($bytevector-s32-ref . bytevector-s32-ref)
               ($bytevector-s32-set! . bytevector-s32-set!)
               ($bytevector-s32-native-ref . bytevector-s32-native-ref)
               ($bytevector-s32-native-set! . bytevector-s32-native-set!)
               ($bytevector-u64-ref . bytevector-u64-ref)
               ($bytevector-u64-set! . bytevector-u64-set!)
               ($bytevector-u64-native-ref . bytevector-u64-native-ref)
               ($bytevector-u64-native-set! . bytevector-u64-native-set!)
               ($bytevector-s64-ref . bytevector-s64-ref)
               ($bytevector-s64-set! . bytevector-s64-set!)
               ($bytevector-s64-native-ref . bytevector-s64-native-ref)
               ($bytevector-s64-native-set! . bytevector-s64-native-set!)
               ($bytevector-ieee-single-ref . bytevector-ieee-single-ref)
               ($bytevector-ieee-single-set! . bytevector-ieee-single-set!)
               ($bytevector-ieee-single-native-ref . bytevector-ieee-single-native-ref)
               ($bytevector-ieee-single-native-set! . bytevector-ieee-single-native-set!)
               ($bytevector-ieee-double-ref . bytevector-ieee-double-ref)
               ($bytevector-ieee-double-set! . bytevector-ieee-double-set!)
               ($bytevector-ieee-double-native-ref . bytevector-ieee-double-native-ref)
               ($bytevector-ieee-double-native-set! . bytevector-ieee-double-native-set!)))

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
  ($bytevector-copy vector))

(define (unpack ref bytes order size)
  (unless (positive? size)
    (scm-error 'out-of-range #f "Value out of range: ~S" (list size) (list size)))
  (unless (zero? (remainder ($bytevector-length bytes) size))
    (scm-error 'wrong-type-arg #f "~A bytes are not a whole number of ~A-byte integers"
               (list ($bytevector-length bytes) size) (list bytes)))
  (do ((offset (- ($bytevector-length bytes) size) (- offset size))
       (integers '() (cons (ref bytes offset order size) integers)))
      ((negative? offset) integers)))

(define (pack store! integers order size)
  (do ((bytes ($make-bytevector (* size (length integers))))
       (offset 0 (+ offset size))
       (rest integers (cdr rest)))
      ((null? rest) bytes)
    (store! bytes offset (car rest) order size)))

(define (bytevector->uint-list bytes order size)
  "The unsigned integers of SIZE bytes each that fill BYTES."
  (unpack $bytevector-uint-ref bytes order size))

(define (bytevector->sint-list bytes order size)
  "The signed integers of SIZE bytes each that fill BYTES."
  (unpack $bytevector-sint-ref bytes order size))

(define (uint-list->bytevector integers order size)
  "A new bytevector of the unsigned INTEGERS, in SIZE bytes each."
  (pack $bytevector-uint-set! integers order size))

(define (sint-list->bytevector integers order size)
  "A new bytevector of the signed INTEGERS, in SIZE bytes each."
  (pack $bytevector-sint-set! integers order size))
