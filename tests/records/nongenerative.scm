;;; A nongenerative type is found again by its uid, and must be declared alike.
(include "../check.scm")
(import (rnrs records syntactic) (rnrs records inspection))

(define (kit start)
  (define-record-type counter
    (nongenerative)
    (fields count)
    (protocol (lambda (new) (lambda () (new start)))))
  (define-record-type named (parent counter) (nongenerative named-uid) (fields name))
  (list (record-type-descriptor named) (counter-count (make-counter))))

(check "one type" (eq? (car (kit 1)) (car (kit 2))))
(check "each with its own protocol" (map cadr (list (kit 1) (kit 2))))

(make-record-type 'cell '(contents) #:uid 'cell-uid)
(check "other fields" (make-record-type 'cell '(value) #:uid 'cell-uid))
(check "another name" (make-record-type 'box '(contents) #:uid 'cell-uid))
