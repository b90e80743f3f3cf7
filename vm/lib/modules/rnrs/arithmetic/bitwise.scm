;;; R6RS: exact integers as rows of bits.

(define-module (rnrs arithmetic bitwise)
  #:use-module ((srfi srfi-60) #:select (bitwise-if reverse-bit-field rotate-bit-field))
  #:re-export ((lognot . bitwise-not) (logand . bitwise-and) (logior . bitwise-ior)
               (logxor . bitwise-xor) (integer-length . bitwise-length)
               (bit-extract . bitwise-bit-field) (ash . bitwise-arithmetic-shift)
               (ash . bitwise-arithmetic-shift-left) bitwise-if
               (reverse-bit-field . bitwise-reverse-bit-field))
  #:export (bitwise-bit-count bitwise-first-bit-set bitwise-bit-set? bitwise-copy-bit
            bitwise-copy-bit-field bitwise-arithmetic-shift-right bitwise-rotate-bit-field))

(define (bitwise-bit-count bits)
  (if (negative? bits) (lognot (logcount bits)) (logcount bits)))

(define (bitwise-first-bit-set bits)
  (- (integer-length (logxor bits (- bits 1))) 1))

(define (bitwise-bit-set? bits index)
  (logbit? index bits))

(define (check-field who start end)
  (unless (<= 0 start end)
    (assertion-violation who "not a range of bits" start end)))

(define (bitwise-copy-bit-field bits start end field)
  (check-field 'bitwise-copy-bit-field start end)
  (bitwise-if (- (ash 1 end) (ash 1 start)) (ash field start) bits))

(define (bitwise-copy-bit bits index bit)
  (bitwise-copy-bit-field bits index (+ index 1) bit))

(define (bitwise-arithmetic-shift-right bits count)
  (ash bits (- count)))

(define (bitwise-rotate-bit-field bits start end count)
  (check-field 'bitwise-rotate-bit-field start end)
  (if (< start end) (rotate-bit-field bits count start end) bits))
