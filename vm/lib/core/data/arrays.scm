;;; Arrays of one dimension, indexed from zero: vectors, strings, bitvectors and bytevectors.

(define (array? value)
  "Whether VALUE is a vector, a string, a bitvector or a bytevector."
  (or (vector? value) (string? value) (bitvector? value) (bytevector? value)))

(define (array-type array)
  "What ARRAY holds: #t for anything, `a' for characters, `b' for bits, or a tag such as `f64'."
  (cond ((vector? array) #t)
        ((string? array) 'a)
        ((bitvector? array) 'b)
        (else ($element-tag array))))

(define (typed-array? value type)
  "Whether VALUE is an array of TYPE."
  (and (array? value) (eq? (array-type value) type)))

(define (array-length array)
  "The number of elements in ARRAY."
  (cond ((vector? array) (vector-length array))
        ((string? array) (string-length array))
        ((bitvector? array) (bitvector-length array))
        (else (quotient (bytevector-length array) (srfi-4-vector-type-size array)))))

(define (array-ref array index)
  "The element of ARRAY at INDEX."
  (cond ((vector? array) (vector-ref array index))
        ((string? array) (string-ref array index))
        ((bitvector? array) (bitvector-bit-set? array index))
        (else ($element-ref array index))))

(define (array-set! array value index)
  "Stores VALUE in ARRAY at INDEX."
  (cond ((vector? array) (vector-set! array index value))
        ((string? array) (string-set! array index value))
        ((bitvector? array) (bitvector-set! array index value))
        (else ($element-set! array index value))))

(define (array-dimensions array) (list (array-length array)))
(define (array-shape array) (list (list 0 (- (array-length array) 1))))
(define (array-rank array) (length (array-dimensions array)))
(define (array-in-bounds? array index) (< -1 index (array-length array)))

(define ($refuse-shape who shape)
  (scm-error 'misc-error who "only arrays of one dimension, indexed from 0, are supported: ~S"
             (list shape) #f))

(define* (make-generalized-vector type length #:optional (fill *unspecified*))
  "A new array of TYPE with LENGTH elements, each FILL."
  (let ((fill (if (unspecified? fill) '() (list fill))))
    (case type
      ((#t) (apply make-vector length fill))
      ((a) (apply make-string length fill))
      ((b) (apply make-bitvector length fill))
      (else (apply make-srfi-4-vector type length fill)))))

(define (make-typed-array type fill . bounds)
  "A new array of TYPE full of FILL. Its one bound is a length, or a list of 0 and the last index."
  (let ((bound (and (= (length bounds) 1) (car bounds))))
    (make-generalized-vector type
                             (cond ((exact-integer? bound) bound)
                                   ((and (pair? bound) (eqv? (car bound) 0)) (+ (cadr bound) 1))
                                   (else ($refuse-shape "make-typed-array" bounds)))
                             fill)))

(define (make-array fill . bounds)
  "A new vector full of FILL. Its one bound is a length, or a list of 0 and the last index."
  (apply make-typed-array #t fill bounds))

(define (list->typed-array type rank items)
  "A new array of TYPE that holds ITEMS. RANK must be 1."
  (unless (eqv? rank 1) ($refuse-shape "list->typed-array" rank))
  (let ((array (make-generalized-vector type (length items))))
    (array-copy! (list->vector items) array)
    array))

(define (list->array rank items)
  "A new vector that holds ITEMS. RANK must be 1."
  (list->typed-array #t rank items))

(define (array->list array)
  "The elements of ARRAY."
  (do ((index (- (array-length array) 1) (- index 1))
       (items '() (cons (array-ref array index) items)))
      ((negative? index) items)))

(define (array-equal? . arrays)
  "Whether ARRAYS all have the same type and elements."
  (and-map (lambda (array) (equal? array (car arrays))) arrays))

(define ($elements-at index arrays)
  (map (lambda (array) (array-ref array index)) arrays))

(define ($for-each-index procedure array)
  (do ((count (array-length array))
       (index 0 (+ index 1)))
      ((= index count))
    (procedure index)))

(define (array-for-each procedure array . others)
  "Calls PROCEDURE, for each index of ARRAY in order, with the elements of all the arrays there."
  ($for-each-index (lambda (index) (apply procedure ($elements-at index (cons array others))))
                   array))

(define (array-index-map! array procedure)
  "Stores at each index of ARRAY what PROCEDURE gives for that index."
  ($for-each-index (lambda (index) (array-set! array (procedure index) index)) array))

(define (array-map! target procedure . sources)
  "Stores at each index of TARGET what PROCEDURE gives for the elements of SOURCES there."
  (array-index-map! target (lambda (index) (apply procedure ($elements-at index sources)))))

(define (array-fill! array value)
  "Stores VALUE in every element of ARRAY."
  (array-index-map! array (lambda (index) value)))

(define (array-copy! source target)
  "Copies the elements of SOURCE to the start of TARGET."
  ($for-each-index (lambda (index) (array-set! target (array-ref source index) index)) source))

(define array-map-in-order! array-map!)
(define array-copy-in-order! array-copy!)
