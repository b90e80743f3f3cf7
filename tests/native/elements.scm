;;; Numbers in bytevectors, and characters in strings, which native code reads and writes in line.

(include "../check.scm")
(use-modules (rnrs bytevectors) (srfi srfi-4))

(define (outcome thunk)
  (catch #t thunk (lambda _ 'refused)))

(define numbers
  (append '(0 1.5 -0. 1e300 1/4 x)
          (apply append (map (lambda (bits)
                               (let ((edge (expt 2 bits)))
                                 (list (- edge 1) edge (- edge) (- -1 edge))))
                             '(7 8 15 16 31 32 61 62)))))

;; Stores each number in the last place that fits, and then tries the places around that.
(define-syntax-rule (check-access (ref set! last) ...)
  (begin
    (let ((bytes (make-bytevector 25 0))
          (store (opaque (lambda (bytes index n) (set! bytes index n) (ref bytes index))))
          (load (opaque (lambda (bytes index) (list (ref bytes index))))))
      (check 'ref (map (lambda (n) (outcome (lambda () (store bytes last n)))) numbers))
      (check 'ref (map (lambda (index) (outcome (lambda () (store bytes index 1))))
                       (list 0 (+ last 1) 1. (expt 2 59) (expt 2 60))))
      (check 'ref (outcome (lambda () (load (make-vector 25 0) 0))))
      (bytevector-fill! bytes 191)
      (check 'ref (load bytes last)))
    ...))

(check-access (u8vector-ref u8vector-set! 24)
              (s8vector-ref s8vector-set! 24)
              (u16vector-ref u16vector-set! 11)
              (s16vector-ref s16vector-set! 11)
              (u32vector-ref u32vector-set! 5)
              (s32vector-ref s32vector-set! 5)
              (u64vector-ref u64vector-set! 2)
              (s64vector-ref s64vector-set! 2)
              (f32vector-ref f32vector-set! 5)
              (f64vector-ref f64vector-set! 2)
              (bytevector-u16-native-ref bytevector-u16-native-set! 23)
              (bytevector-s32-native-ref bytevector-s32-native-set! 21)
              (bytevector-s64-native-ref bytevector-s64-native-set! 17)
              (bytevector-ieee-single-native-ref bytevector-ieee-single-native-set! 21)
              (bytevector-ieee-double-native-ref bytevector-ieee-double-native-set! 17))

(define lengths
  (opaque (lambda (bytes) (list (bytevector-length bytes) (f64vector-length bytes)))))
(check "lengths" (map (lambda (size) (outcome (lambda () (lengths (make-bytevector size)))))
                      '(0 8 12 24)))

(define negative (opaque (lambda (vector) (f64vector-ref vector -1))))
(check "a negative index" (outcome (lambda () (negative (make-f64vector 2 0)))))

(define (running-sums vector)
  (do ((i 0 (+ i 1)) (sum 0. (+ sum (f64vector-ref vector i))))
      ((= i (f64vector-length vector)) (list sum vector))
    (f64vector-set! vector i (+ sum (f64vector-ref vector i)))))
(check "a loop" ((opaque running-sums) (f64vector 1.5 2. 1e50 -3.)))

(define text (make-string 3 #\a))
(define change
  (opaque (lambda (index c) (string-set! text index c) (map char->integer (string->list text)))))
(check "a string" (map (lambda (index c) (outcome (lambda () (change index c))))
                       '(0 2 3 1 1 0 2 3)
                       '(#\b #\xff #\c 1 #\x100 #\d #\x1f600 #\e)))
