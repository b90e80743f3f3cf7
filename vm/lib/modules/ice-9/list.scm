;;; Searching an association list by value.

(define-module (ice-9 list)
  #:export (rassoc rassv rassq))

(define (searcher same?)
  (lambda (value alist)
    "The first entry of ALIST whose value is the same as VALUE, or #f."
    (find (lambda (entry) (same? value (cdr entry))) alist)))

(define rassoc (searcher equal?))
(define rassv (searcher eqv?))
(define rassq (searcher eq?))
