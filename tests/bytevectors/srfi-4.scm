;;; Numeric vectors.

(use-modules (srfi srfi-4) (srfi srfi-4 gnu) (rnrs bytevectors))
(include "../check.scm")

(show #u8(1 255) #s8(-128) #u16(65535) #s16(-1) #u32(4294967295) #s32(-1)
      #u64(18446744073709551615) #s64(-9223372036854775808) #f32(0.1) #f64(1 1/2) #c32(1) #c64(1+2i)
      (u8vector 256) (s8vector 128) (u16vector -1) (s64vector (expt 2 63)) (f64vector 'a)
      (make-s16vector 2 -3) (make-f32vector 2 1.5) (make-c64vector 1 +i) (list->u32vector '(1 2))
      (s32vector->list #s32(1 -2)) (c32vector->list #c32(1+i)) (f64vector-length #f64(1 2 3))
      (u16vector-ref #u16(1 2) 1) (u16vector-ref #u16(1 2) 2) (f64vector-ref #(1.0) 0)
      (let ((v (make-f64vector 2 0))) (f64vector-set! v 1 2.5) v)
      (let ((v (make-c32vector 2 0))) (c32vector-set! v 1 1-i) v)
      (u8vector? #u8()) (u8vector? #s8()) (u8vector? #vu8()) (bytevector? #f64()) (vector? #u8())
      (bytevector-length #f64(1 2)) (u16vector-length #vu8(1 2 3)) (equal? #u8(1) #vu8(1))
      (equal? #s8(1) #u8(1)) (equal? #f64(1 2) (f64vector 1 2)) (bytevector=? #u8(1) #vu8(1)))

(show (make-srfi-4-vector 's8 2 -1) (srfi-4-vector-type-size #c64()) (any->u8vector '(1 2))
      (any->f32vector #(1 2)) (any->s16vector #u8(7)) (f64vector-copy #f64(1 2 3) 1)
      (u16vector-copy #u16(1 2 3) 1 2)
      (let ((v (s32vector 1 2 3 4))) (s32vector-copy! v 1 v 0 3) v))
