;;; Integers as bits, with SRFI 60.

(use-modules (srfi srfi-60))
(include "../check.scm")

(define big (+ (expt 2 200) 12345))

(show (logand) (logior) (logxor) (logand 12 10) (logior 12 10 1) (logxor 12 10) (lognot big)
      (logand big -256) (logand (- big) 65535) (logior (- big) 7) (logxor big big) (logand 1 1.0)
      (logand (expt 2 64) (- (expt 2 64))) (logtest 4 9) (logtest 8 -7) (logbit? 200 big)
      (logbit? 1000 -1) (logbit? 0 (- big)) (logbit? -1 1) (logcount big) (logcount -8)
      (integer-length 0) (integer-length -8) (integer-length big) (integer-length (- (expt 2 64)))
      (ash 1 61) (ash -1 100) (ash big -199) (ash (- big) -199) (ash -5 -1) (ash 5 -100) (ash big 1)
      (ash 0 1000) (ash -1 -1000) (ash 1 (expt 10 15)) (round-ash 5 -1) (round-ash -7 -1)
      (round-ash 1 3) (round-ash big (- big)) (bit-extract #b1101010 1 5) (bit-extract -1 0 70)
      (bit-extract big 190 300) (bit-extract 1 2 1))

(show (bitwise-and 6 3) (bitwise-ior 6 3) (bitwise-xor 6 3) (bitwise-not 6) (bitwise-if 12 10 5)
      (bitwise-merge 3 1 8) (any-bits-set? 4 3) (bit-count -2) (bit-set? 1 2) (arithmetic-shift 3 2)
      (first-set-bit 0) (first-set-bit -40) (log2-binary-factors (expt 2 100)) (copy-bit 2 0 #t)
      (copy-bit 0 -1 #f) (copy-bit 0 0 1) (bit-field 106 4 9) (copy-bit-field 106 -1 2 5)
      (rotate-bit-field 6 1 0 4) (rotate-bit-field 7 -1 1 4) (rotate-bit-field 5 3 2 2)
      (reverse-bit-field 167 0 8) (reverse-bit-field -2 0 70) (integer->list 6) (integer->list -6 5)
      (list->integer '(#t #f #t)) (list->integer '()) (booleans->integer #t #t #f))
