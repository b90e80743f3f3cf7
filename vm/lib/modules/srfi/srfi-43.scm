;;; SRFI 43: vectors. Unlike those of R7RS, the procedures that iterate pass the index first.

(define-module (srfi srfi-43)
  #:re-export (make-vector vector vector? vector-ref vector-set! vector-length vector-fill!
               vector-copy! vector-append)
  #:re-export-and-replace (vector->list list->vector)
  #:replace (vector-copy)
  #:export (vector-unfold vector-unfold-right vector-concatenate vector-empty? vector=
            vector-fold vector-fold-right vector-map vector-map! vector-for-each vector-count
            vector-index vector-index-right vector-skip vector-skip-right vector-binary-search
            vector-any vector-every vector-swap! vector-reverse! vector-reverse-copy!
            reverse-vector->list reverse-list->vector))

;; Defines a procedure of PARAMETERs and one or more vectors. In BODY, END is the least of their
;; lengths, and (CALL procedure argument ... index) passes their elements at the index too.
(define-syntax-rule (define-iterator (name parameter ... vector) (call end) documentation body)
  (define name
    (case-lambda
      documentation
      ((parameter ... vector)
       (let ((end (vector-length vector)))
         (define-syntax-rule (call procedure argument (... ...) index)
           (procedure argument (... ...) (vector-ref vector index)))
         body))
      ((parameter ... vector . others)
       (let* ((vectors (cons vector others))
              (end ($shortest-length vectors)))
         (define-syntax-rule (call procedure argument (... ...) index)
           (apply procedure argument (... ...) ($elements-of vectors index)))
         body)))))

;;; Making

(define (unfold-from index step procedure length seeds)
  (let ((result (make-vector length)))
    (let loop ((index index) (seeds seeds))
      (if (< -1 index length)
          (call-with-values (lambda () (apply procedure index seeds))
            (lambda (element . seeds)
              (vector-set! result index element)
              (loop (+ index step) seeds)))
          result))))

(define (vector-unfold procedure length . seeds)
  "A vector of the first values of (PROCEDURE index seed ...). The others are the next seeds."
  (unfold-from 0 1 procedure length seeds))

(define (vector-unfold-right procedure length . seeds)
  "As vector-unfold, from the right."
  (unfold-from (- length 1) -1 procedure length seeds))

(define* (vector-copy vector #:optional (start 0) (end (vector-length vector)) (fill (if #f #f)))
  "A new vector of the elements of VECTOR from START to END. Those beyond its end are FILL."
  (let ((within (min end (vector-length vector))))
    ($check-bounds 'vector-copy (vector-length vector) start within)
    (let ((copy (make-vector (- end start) fill)))
      (vector-copy! copy 0 vector start within)
      copy)))

(define (vector-concatenate vectors)
  "As vector-append, given a list of the vectors."
  (apply vector-append vectors))

(define (reverse-vector->list vector . range)
  "As vector->list, last first."
  (reverse! (apply vector->list vector range)))

(define (reverse-list->vector list . range)
  "As list->vector, last first."
  (vector-reverse-copy (apply list->vector list range)))

;;; Testing

(define (vector-empty? vector)
  "Whether VECTOR has no elements."
  (zero? (vector-length vector)))

(define (vector= same? . vectors)
  "Whether the vectors are equally long and their elements are the SAME?."
  (apply list= same? (map vector->list vectors)))

;;; Iterating

(define-iterator (vector-fold kons seed vector) (call end)
  "Replaces SEED by (KONS index SEED element ...) for each index, from the left."
  (do ((index 0 (+ index 1))
       (seed seed (call kons index seed index)))
      ((= index end) seed)))

(define-iterator (vector-fold-right kons seed vector) (call end)
  "As vector-fold, from the right."
  (do ((index (- end 1) (- index 1))
       (seed seed (call kons index seed index)))
      ((< index 0) seed)))

(define-iterator (vector-map procedure vector) (call end)
  "A vector of the results of (PROCEDURE index element ...)."
  (let ((result (make-vector end)))
    (do ((index 0 (+ index 1))) ((= index end) result)
      (vector-set! result index (call procedure index index)))))

(define-iterator (vector-map! procedure vector) (call end)
  "As vector-map, but puts the results in the first vector."
  (do ((index 0 (+ index 1))) ((= index end))
    (vector-set! vector index (call procedure index index))))

(define-iterator (vector-for-each procedure vector) (call end)
  "Calls (PROCEDURE index element ...) for each index in order."
  (do ((index 0 (+ index 1))) ((= index end))
    (call procedure index index)))

(define-iterator (vector-count predicate vector) (call end)
  "For how many indices (PREDICATE index element ...) is true."
  (do ((index 0 (+ index 1))
       (count 0 (if (call predicate index index) (+ count 1) count)))
      ((= index end) count)))

;;; Searching

(define-iterator (vector-index predicate vector) (call end)
  "The first index at which the elements satisfy PREDICATE, or #f."
  (let loop ((index 0))
    (and (< index end)
         (if (call predicate index) index (loop (+ index 1))))))

(define-iterator (vector-index-right predicate vector) (call end)
  "The last index at which the elements satisfy PREDICATE, or #f."
  (let loop ((index (- end 1)))
    (and (>= index 0)
         (if (call predicate index) index (loop (- index 1))))))

(define (vector-skip predicate . vectors)
  "The first index at which the elements do not satisfy PREDICATE, or #f."
  (apply vector-index (negate predicate) vectors))

(define (vector-skip-right predicate . vectors)
  "The last index at which the elements do not satisfy PREDICATE, or #f."
  (apply vector-index-right (negate predicate) vectors))

(define-iterator (vector-any predicate vector) (call end)
  "The first true result of PREDICATE on the elements, or #f."
  (let loop ((index 0))
    (cond ((< (+ index 1) end) (or (call predicate index) (loop (+ index 1))))
          (else (and (< index end) (call predicate index))))))

(define-iterator (vector-every predicate vector) (call end)
  "#f if PREDICATE is ever false of the elements, and otherwise its last result."
  (let loop ((index 0))
    (cond ((< (+ index 1) end) (and (call predicate index) (loop (+ index 1))))
          (else (or (= index end) (call predicate index))))))

(define* (vector-binary-search vector value compare
                               #:optional (start 0) (end (vector-length vector)))
  "An index in the sorted VECTOR at which (COMPARE element VALUE) is zero, or #f."
  ($check-bounds 'vector-binary-search (vector-length vector) start end)
  (let loop ((start start) (end end))
    (and (< start end)
         (let* ((middle (quotient (+ start end) 2))
                (order (compare (vector-ref vector middle) value)))
           (cond ((zero? order) middle)
                 ((positive? order) (loop start middle))
                 (else (loop (+ middle 1) end)))))))

;;; Changing

(define (vector-swap! vector i j)
  "Exchanges the elements of VECTOR at I and J."
  (let ((at-i (vector-ref vector i)))
    (vector-set! vector i (vector-ref vector j))
    (vector-set! vector j at-i)))

(define* (vector-reverse! vector #:optional (start 0) (end (vector-length vector)))
  "Reverses the elements of VECTOR from START to END."
  (vector-reverse-copy! vector start vector start end))

(define (vector-reverse-copy! to at from . range)
  "As vector-copy!, last first."
  (vector-copy! to at (apply vector-reverse-copy from range)))
