;;; SRFI 60: integers as bits.

(define-module (srfi srfi-60)
  #:export (bitwise-if log2-binary-factors copy-bit copy-bit-field
            rotate-bit-field reverse-bit-field integer->list list->integer booleans->integer
            (bitwise-if . bitwise-merge) (log2-binary-factors . first-set-bit))
  #:replace (bit-count)
  #:re-export (logand logior logxor logtest logcount logbit? integer-length ash
               (logand . bitwise-and) (logior . bitwise-ior) (logxor . bitwise-xor)
               (lognot . bitwise-not) (logtest . any-bits-set?) (logbit? . bit-set?)
               (ash . arithmetic-shift) (bit-extract . bit-field)))

(define bit-count logcount)

(define (bitwise-if mask ones zeros)
  "The bits of ONES where MASK has a one, and those of ZEROS elsewhere."
  (logxor zeros (logand mask (logxor ones zeros))))

(define (log2-binary-factors n)
  "The position of the lowest bit that is set in N, or -1 if N is zero."
  (- (integer-length (abs (logand n (- n)))) 1))

(define (copy-bit index n bit)
  "N with the bit at INDEX set if BIT is #t, and clear if it is #f."
  (unless (boolean? bit)
    (scm-error 'wrong-type-arg "copy-bit" "Wrong type (expecting boolean): ~S"
               (list bit) (list bit)))
  (if (eq? bit (logbit? index n)) n (logxor n (ash 1 index))))

(define (copy-bit-field to from start end)
  "TO with its bits from START up to END replaced by the low bits of FROM."
  (logxor to (ash (logxor (bit-extract to start end) (bit-extract from 0 (- end start))) start)))

(define (rotate-bit-field n count start end)
  "N with its bits from START up to END rotated COUNT places towards the high end."
  (let* ((field (bit-extract n start end))
         (width (- end start))
         (count (modulo count (max width 1))))
    (copy-bit-field n (logior (ash field count) (ash field (- count width))) start end)))

(define (reverse-bit-field n start end)
  "N with its bits from START up to END in reverse order."
  (let* ((field (bit-extract n start end))
         (reversed (list->integer (reverse (integer->list field)))))
    (copy-bit-field n (ash reversed (- end start (integer-length field))) start end)))

(define* (integer->list n #:optional (length (integer-length n)))
  "The low LENGTH bits of N as booleans, the most significant first."
  (let ((bits (make-list length #f)))
    (do ((rest bits (cdr rest))
         (index (- length 1) (- index 1)))
        ((null? rest) bits)
      (set-car! rest (logbit? index n)))))

(define (list->integer booleans)
  "The non-negative integer whose bits are BOOLEANS, the most significant first."
  (string->number (list->string (cons #\0 (map (lambda (bit) (if bit #\1 #\0)) booleans))) 2))

(define (booleans->integer . booleans)
  "The non-negative integer whose bits are the arguments, the most significant first."
  (list->integer booleans))
