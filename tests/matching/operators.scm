;;; The less common shapes of get! and set!.
(include "../check.scm")
(use-modules (ice-9 match) (srfi srfi-17))

(check "get! of the whole" (match (list 1) ((get! whole) (whole))))
(check "set! of a place" (let ((x (list 1 2))) (match (car x) ((set! store!) (store! 5))) x))
