;;; The vector procedures of R7RS that call a procedure.

(define ($shortest-length vectors)
  (apply min (map vector-length vectors)))

;; The elements of VECTORS at INDEX.
(define ($elements-of vectors index)
  (map (lambda (vector) (vector-ref vector index)) vectors))

(define $vector-map
  (case-lambda
    "A vector of the results of PROCEDURE on the elements of the vectors, to the first end."
    ((procedure vector)
     (list->vector ($map-1 procedure (vector->list vector))))
    ((procedure first . others)
     (list->vector (apply $map procedure (map vector->list (cons first others)))))))

(define $vector-for-each
  (case-lambda
    "Calls PROCEDURE on the elements of the vectors in order, to the first end."
    ((procedure vector)
     (let ((end (vector-length vector)))
       (do ((index 0 (+ index 1))) ((= index end))
         (procedure (vector-ref vector index)))))
    ((procedure first . others)
     (let* ((vectors (cons first others))
            (end ($shortest-length vectors)))
       (do ((index 0 (+ index 1))) ((= index end))
         (apply procedure ($elements-of vectors index)))))))
