;; Fast Fourier transforms, used to multiply long numbers, to find the notes in a tune, and to blur
;; a picture.
(import (scheme base) (scheme inexact) (scheme write))

(define pi (* 4 (atan 1)))

(define-syntax for
  (syntax-rules ()
    ((_ (i from below) body ...)
     (let ((end below))
       (do ((i from (+ i 1))) ((>= i end)) body ...)))))

(define (tabulate n procedure)
  (let ((result (make-vector n)))
    (for (i 0 n) (vector-set! result i (procedure i)))
    result))

(define (swap! v i j)
  (let ((held (vector-ref v i)))
    (vector-set! v i (vector-ref v j))
    (vector-set! v j held)))

;;; A signal is two vectors, of real and of imaginary parts, whose length is a power of two.

(define-record-type signal (make-signal re im) signal? (re signal-re) (im signal-im))

(define (signal-length s)
  (vector-length (signal-re s)))

(define (real-signal n sample)
  (make-signal (tabulate n (lambda (i) (inexact (sample i)))) (make-vector n 0.0)))

(define (power s i)
  (+ (square (vector-ref (signal-re s) i)) (square (vector-ref (signal-im s) i))))

(define known-roots '())

(define (roots-of-unity n)
  (cond ((assv n known-roots) => cdr)
        (else (let* ((angle (lambda (k) (/ (* -2 pi k) n)))
                     (roots (make-signal (tabulate (quotient n 2) (lambda (k) (cos (angle k))))
                                         (tabulate (quotient n 2) (lambda (k) (sin (angle k)))))))
                (set! known-roots (cons (cons n roots) known-roots))
                roots))))

(define (reverse-bits! re im)
  (let ((n (vector-length re)))
    (let loop ((i 0) (j 0))
      (when (< i (- n 1))
        (when (< i j)
          (swap! re i j)
          (swap! im i j))
        (let carry ((j j) (bit (quotient n 2)))
          (if (>= j bit)
              (carry (- j bit) (quotient bit 2))
              (loop (+ i 1) (+ j bit))))))))

(define (transform! s)
  (let* ((re (signal-re s))
         (im (signal-im s))
         (n (signal-length s))
         (roots (roots-of-unity n)))
    (reverse-bits! re im)
    (do ((half 1 (* half 2))) ((= half n) s)
      (let ((stride (quotient n (* 2 half))))
        (do ((start 0 (+ start half half))) ((= start n))
          (for (k 0 half)
            (let* ((i (+ start k))
                   (j (+ i half))
                   (wr (vector-ref (signal-re roots) (* k stride)))
                   (wi (vector-ref (signal-im roots) (* k stride)))
                   (tr (- (* wr (vector-ref re j)) (* wi (vector-ref im j))))
                   (ti (+ (* wr (vector-ref im j)) (* wi (vector-ref re j)))))
              (vector-set! re j (- (vector-ref re i) tr))
              (vector-set! im j (- (vector-ref im i) ti))
              (vector-set! re i (+ (vector-ref re i) tr))
              (vector-set! im i (+ (vector-ref im i) ti)))))))))

;; Exchanging the real and imaginary parts reverses the direction.
(define (untransform! s)
  (let ((n (signal-length s)))
    (transform! (make-signal (signal-im s) (signal-re s)))
    (make-signal (vector-map (lambda (x) (/ x n)) (signal-re s))
                 (vector-map (lambda (x) (/ x n)) (signal-im s)))))

(define (pointwise-product a b)
  (let ((ar (signal-re a)) (ai (signal-im a)) (br (signal-re b)) (bi (signal-im b)))
    (make-signal (vector-map - (vector-map * ar br) (vector-map * ai bi))
                 (vector-map + (vector-map * ar bi) (vector-map * ai br)))))

;;; Long numbers are vectors of digits, the least first.

(define base 1000)

(define (multiply a b)
  (let* ((size (+ (vector-length a) (vector-length b)))
         (n (do ((n 2 (* n 2))) ((>= n size) n)))
         (spectrum (lambda (digits)
                     (transform! (real-signal n (lambda (i)
                                                  (if (< i (vector-length digits))
                                                      (vector-ref digits i)
                                                      0))))))
         (sums (signal-re (untransform! (pointwise-product (spectrum a) (spectrum b))))))
    (let loop ((i 0) (carry 0) (digits '()))
      (cond ((< i size)
             (let ((total (+ carry (exact (round (vector-ref sums i))))))
               (loop (+ i 1) (quotient total base) (cons (remainder total base) digits))))
            ((zero? (car digits)) (loop i carry (cdr digits)))
            (else (list->vector (reverse digits)))))))

(define (raise-to digits exponent)
  (cond ((= exponent 1) digits)
        ((odd? exponent) (multiply digits (raise-to digits (- exponent 1))))
        (else (let ((root (raise-to digits (quotient exponent 2))))
                (multiply root root)))))

(define (digest digits)
  (let ((sum 0))
    (vector-for-each (lambda (digit) (set! sum (modulo (+ (* sum 31) digit) 1000003))) digits)
    sum))

;;; Listening.

(define rate 8192)
(define window 1024)
(define tune '#(0 4 7 12 11 7 5 2 9 5 4 0))

(define (sound t)
  (let* ((note (vector-ref tune (modulo (quotient t rate) (vector-length tune))))
         (phase (/ (* 2 pi 440 (expt 2.0 (/ note 12.0)) t) rate)))
    (+ (sin phase) (* 0.5 (sin (* 2 phase))) (* 0.25 (sin (* 3 phase))))))

(define (loudest-note start)
  (let ((spectrum (transform! (real-signal window
                                           (lambda (i)
                                             (* (square (sin (/ (* pi i) window)))
                                                (sound (+ start i))))))))
    (do ((i 1 (+ i 1))
         (best 1 (if (> (power spectrum i) (power spectrum best)) i best)))
        ((= i (quotient window 2))
         (exact (round (* 12 (/ (log (/ (* best rate) window 440.0)) (log 2)))))))))

(define (transcribe seconds)
  (let loop ((start 0) (notes '()))
    (if (>= start (* seconds rate))
        (reverse notes)
        (let ((note (loudest-note start)))
          (loop (+ start window)
                (if (and (pair? notes) (= note (car notes))) notes (cons note notes)))))))

;;; A picture is a vector of signals.

(define side 128)

(define (picture brightness)
  (tabulate side (lambda (y) (real-signal side (lambda (x) (brightness x y))))))

(define (transpose rows)
  (tabulate side
            (lambda (x)
              (define (column part)
                (vector-map (lambda (row) (vector-ref (part row) x)) rows))
              (make-signal (column signal-re) (column signal-im)))))

(define (both-ways step rows)
  (vector-map step (transpose (vector-map step rows))))

(define (blur image radius)
  (let* ((wrap (lambda (i) (min i (- side i))))
         (spread (* 2.0 radius radius))
         (bell (picture (lambda (x y)
                          (/ (exp (- (/ (+ (square (wrap x)) (square (wrap y))) spread)))
                             (* pi spread))))))
    (both-ways untransform!
               (vector-map pointwise-product
                           (both-ways transform! image)
                           (both-ways transform! bell)))))

(define (contrast image)
  (let ((sum 0.0))
    (vector-for-each (lambda (row) (for (x 0 side) (set! sum (+ sum (power row x))))) image)
    (exact (round (sqrt sum)))))

(define (report . items)
  (write items)
  (newline))

(let ((digits (raise-to (vector 7) 50000)))
  (report 'power (vector-length digits) (digest digits)))
(report 'tune (transcribe 12))
(for (radius 1 4)
  (report 'blur radius
          (contrast (blur (picture (lambda (x y) (modulo (* (quotient x 3) (quotient y 5)) 256)))
                          radius))))
