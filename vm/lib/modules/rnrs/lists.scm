;;; The list library of R6RS.

(define-module (rnrs lists)
  #:version (6)
  #:re-export (assoc assq assv member memq memv cons* filter find (find-tail . memp) partition
               fold-right (any . exists) (every . for-all) ($remove . remp) (delete . remove)
               (delv . remv) (delq . remq))
  #:export (assp fold-left))

(define (assp predicate alist)
  "The first entry of ALIST whose key satisfies PREDICATE, or #f."
  (find (lambda (entry) (predicate (car entry))) alist))

(define fold-left
  (case-lambda
    "Replaces SEED by (COMBINE SEED element ...) for each element of the lists, from the left."
    ((combine seed list)
     (fold (lambda (element seed) (combine seed element)) seed list))
    ((combine seed . lists)
     (fold (lambda (row seed) (apply combine seed row)) seed (apply zip lists)))))
