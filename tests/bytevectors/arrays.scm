;;; The array procedures on each kind of vector.

(include "../check.scm")

(define (describe array)
  (list (array? array) (array-type array) (array-rank array) (array-length array)
        (array-dimensions array) (array-shape array) (array-ref array 1) (array->list array)))

(define (after change!)
  (let ((array (u8vector 1 2 3)))
    (change! array)
    array))

(show (describe #(a b)) (describe "ab") (describe #*01) (describe #vu8(1 2)) (describe #f32(1 2))
      (array? '(1)) (array-length 1) (typed-array? "" 'a) (array-in-bounds? #(1) 1)
      (array-ref #(1) 1) (make-array 0 2) (make-array 0 '(0 2)) (make-typed-array 'f64 1 2)
      (make-typed-array 'b #t 2) (list->array 1 '(1 2)) (list->typed-array 'a 1 '(#\x))
      (array-equal? #(1) #(1) #(2)) (after (lambda (a) (array-set! a 9 0)))
      (after (lambda (a) (array-fill! a 7))) (after (lambda (a) (array-copy! #(7 8) a)))
      (after (lambda (a) (array-map! a + a #(1 1 1)))) (after (lambda (a) (array-index-map! a 1+)))
      (after (lambda (a) (array-for-each (lambda (i x) (array-set! a x i)) #(2 0) #u8(8 9)))))
