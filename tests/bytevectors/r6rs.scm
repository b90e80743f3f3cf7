;;; The bytevectors of R6RS.

(use-modules (rnrs bytevectors))
(include "../check.scm")

(define (after change!)
  (let ((bytes (u8-list->bytevector (iota 8 1))))
    (change! bytes)
    bytes))

(define sample #vu8(255 254 3 4 5 6 7 200))

(show (bytevector? sample) (bytevector? #(1)) (make-bytevector 2 -1) (make-bytevector 2 256)
      (bytevector-length sample) (bytevector=? sample (bytevector-copy sample))
      (bytevector->u8-list sample) (u8-list->bytevector '(256)) (endianness big)
      (after (lambda (b) (bytevector-fill! b 9))) (after (lambda (b) (bytevector-fill! b 9 2 4)))
      (after (lambda (b) (bytevector-copy! b 0 b 2 5)))
      (after (lambda (b) (bytevector-copy! b 2 b 0 5)))
      (after (lambda (b) (bytevector-copy! b 4 b 0 5))) (uniform-array->bytevector #s8(-1)))

(show (bytevector-u8-ref sample 0) (bytevector-s8-ref sample 0) (bytevector-u8-ref sample 8)
      (bytevector-u16-ref sample 1 'big) (bytevector-s16-ref sample 0 'little)
      (bytevector-u32-ref sample 0 'big) (bytevector-s32-ref sample 0 'big)
      (bytevector-u64-ref sample 0 'big) (bytevector-s64-ref sample 0 'little)
      (bytevector-u32-ref sample 5 'big) (bytevector-ieee-single-ref sample 2 'big)
      (bytevector-ieee-double-ref sample 0 'little)
      (= (bytevector-u32-native-ref sample 4) (bytevector-u32-ref sample 4 (native-endianness)))
      (after (lambda (b) (bytevector-u8-set! b 0 256)))
      (after (lambda (b) (bytevector-s8-set! b 0 -128)))
      (after (lambda (b) (bytevector-s16-set! b 1 -2 'big)))
      (after (lambda (b) (bytevector-u64-set! b 0 (- (expt 2 64) 2) 'little)))
      (after (lambda (b) (bytevector-s64-set! b 0 (expt 2 64) 'big)))
      (after (lambda (b) (bytevector-ieee-double-set! b 0 1/2 'big)))
      (bytevector-ieee-single-native-ref
       (after (lambda (b) (bytevector-ieee-single-native-set! b 4 0.1))) 4))

(show (bytevector-uint-ref sample 0 'big 3) (bytevector-sint-ref sample 0 'big 3)
      (bytevector-uint-ref sample 0 'big 0) (bytevector-uint-ref sample 7 'big 2)
      (after (lambda (b) (bytevector-sint-set! b 1 (- (expt 2 23)) 'big 3)))
      (after (lambda (b) (bytevector-uint-set! b 1 -1 'big 3)))
      (bytevector->uint-list sample 'little 2) (bytevector->sint-list sample 'big 4)
      (bytevector->uint-list sample 'big 3) (uint-list->bytevector '(1 65535) 'big 2)
      (sint-list->bytevector (list (- (expt 2 70))) 'little 9)
      (uint-list->bytevector '(256) 'big 1))

(define text (list->string (map integer->char '(#x61 #xe9 #x20ac #x1f600))))

(show (string->utf8 text) (string->utf16 text) (string->utf32 text 'little)
      (equal? text (utf8->string (string->utf8 text)))
      (equal? text (utf16->string (string->utf16 text 'little) 'little))
      (equal? text (utf32->string (string->utf32 text))) (utf8->string #vu8(97 255)))
