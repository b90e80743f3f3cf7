;;; The sorting library of R6RS, whose procedures take the comparison first.

(define-module (rnrs sorting)
  #:version (6)
  #:export (list-sort vector-sort vector-sort!))

(define (list-sort less? list)
  "A sorted copy of LIST."
  (sort-list list less?))

(define (vector-sort less? vector)
  "A sorted copy of VECTOR."
  (sort vector less?))

(define (vector-sort! less? vector)
  "Sorts VECTOR."
  (restricted-vector-sort! vector less? 0 (vector-length vector)))
