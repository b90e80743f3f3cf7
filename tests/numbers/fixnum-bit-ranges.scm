;;; The bitwise operations of R6RS refuse an index that is outside a fixnum or a range.
(import (rnrs arithmetic bitwise) (rnrs arithmetic fixnums) (rnrs arithmetic flonums)
        (rnrs conditions) (rnrs exceptions))

(define-syntax-rule (show expression ...)
  (begin
    (write (list (guard (problem ((assertion-violation? problem) 'assertion)) expression) ...))
    (newline)))

(show (fxarithmetic-shift 0 (fixnum-width)) (fxarithmetic-shift 8 -2))
(show (fxarithmetic-shift-left 8 -1) (fxarithmetic-shift-right 8 -1))
(show (fxcopy-bit 0 -1 1) (fxcopy-bit-field 0 3 1 1) (fxcopy-bit-field 0 1 3 -1))
(show (bitwise-copy-bit 0 -1 1) (bitwise-rotate-bit-field 6 3 1 1))
(show (fx- (least-fixnum)) (fllog -0.0) (fllog 8.0 2.0))
