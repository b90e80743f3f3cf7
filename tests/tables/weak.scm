;;; Weak tables and vectors, object properties and guardians.

(use-modules (ice-9 weak-vector))

(define-syntax-rule (show expression ...)
  (begin
    (begin
      (write (catch #t (lambda () expression) (lambda (key . arguments) key)))
      (newline))
    ...))

(define (size table) (hash-fold (lambda (key value count) (+ count 1)) 0 table))
(define kept (list 'kept))
(define by-key (make-weak-key-hash-table))
(define by-value (make-weak-value-hash-table))
(define both (make-doubly-weak-hash-table))
(define vector (make-weak-vector 200 #f))
(define guardian (make-guardian))

(define (add! object index)
  (hashq-set! by-key object index)
  (hashv-set! by-value index object)
  (hashq-set! both object object)
  (weak-vector-set! vector index object))

(add! kept 0)
(guardian kept)
(do ((index 1 (+ index 1))) ((= index 200))
  (add! (list index) index)
  (guardian (list 'lost index)))
(gc)
(gc)

(show (map (lambda (table) (< 0 (size table) 100)) (list by-key by-value both))
      (list (hashq-ref by-key kept) (hashv-ref by-value 0) (weak-vector-ref vector 0))
      (< (length (filter (lambda (i) (weak-vector-ref vector i)) (iota 200))) 100)
      (map (lambda (is?) (is? by-key))
           (list hash-table? weak-key-hash-table? weak-value-hash-table? doubly-weak-hash-table?))
      (let next ((count 0))
        (let ((object (guardian)))
          (cond ((not object) (> count 100))
                ((eq? (car object) 'lost) (next (+ count 1)))
                (else object))))
      (weak-vector 1 2)
      (weak-vector-ref (list->weak-vector '(1)) 1))

(define colour (make-object-property))
(set! (colour kept) 'red)
(set-object-property! kept 'size 3)
(show (list (colour kept) (colour (list 'kept)))
      (list (object-property kept 'size) (object-property kept 'other) (object-properties kept)))
