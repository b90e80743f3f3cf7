;;; Objects that are big enough to be filled outside the heap.
(include "../check.scm")
(use-modules (rnrs bytevectors))

(define size 600003)
(define (ends length ref object)
  (list (length object) (ref object 0) (ref object (- size 1))))

(check-each "vectors"
  (ends vector-length vector-ref (make-vector size 7))
  (let* ((fill (list 'young)) (items (make-vector size fill)))
    (gc)
    (list (eq? fill (vector-ref items 12345)) (ends vector-length vector-ref items)))
  (map vector-length (map make-vector (list size 1) (list (list 1) 2))))

(check-each "strings"
  (ends string-length string-ref (make-string size #\x))
  (map char->integer (cdr (ends string-length string-ref (make-string size #\x3bb))))
  (let ((text (make-string size #\xe9)))
    (string-set! text 0 #\x3bb)
    (map char->integer (cdr (ends string-length string-ref text)))))

(check-each "numbers"
  (ends bytevector-length bytevector-u8-ref (make-bytevector size 200))
  (ends s16vector-length s16vector-ref (make-s16vector size -300))
  (ends f32vector-length f32vector-ref (make-f32vector size 1.5))
  (ends f64vector-length f64vector-ref (make-f64vector size -2.25))
  (make-u8vector size 256))
