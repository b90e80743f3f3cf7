;;; R6RS: exact integers as rows of bits.

(define-module (rnrs arithmetic bitwise)
  #:re-export ((lognot . bitwise-not) (logand . bitwise-and) (logior . bitwise-ior)
               (logxor . bitwise-xor) (integer-length . bitwise-length)
               (bit-extract . bitwise-bit-field) (ash . bitwise-arithmetic-shift)
               (ash . bitwise-arithmetic-shift-left))
  #:export (bitwise-if bitwise-bit-count bitwise-first-bit-set bitwise-bit-set? bitwise-copy-bit
            bitwise-copy-bit-field bitwise-arithmetic-shift-right bitwise-rotate-bit-field
            bitwise-reverse-bit-field))

(define (bitwise-if mask ones zeros)
  (logior (logand mask ones) (logand (lognot mask) zeros)))

(define (bitwise-bit-count bits)
  (if (negative? bits) (lognot (logcount bits)) (logcount bits)))

(define (bitwise-first-bit-set bits)
  (- (integer-length (logxor bits (- bits 1))) 1))

(define (bitwise-bit-set? bits index)
  (logbit? index bits))

(define (bitwise-copy-bit-field bits start end field)
  (bitwise-if (- (ash 1 end) (ash 1 start)) (ash field start) bits))

(define (bitwise-copy-bit bits index bit)
  (bitwise-copy-bit-field bits index (+ index 1) bit))

(define (bitwise-arithmetic-shift-right bits count)
  (ash bits (- count)))

(define (bitwise-rotate-bit-field bits start end count)
  (if (< start end)
      (let* ((width (- end start))
             (count (modulo count width))
             (field (bit-extract bits start end)))
        (bitwise-copy-bit-field bits start end
                                (logior (ash field count) (ash field (- count width)))))
      bits))

(define (bitwise-reverse-bit-field bits start end)
  (do ((index start (+ index 1))
       (field 0 (+ field field (if (logbit? index bits) 1 0))))
      ((>= index end) (bitwise-copy-bit-field bits start end field))))
