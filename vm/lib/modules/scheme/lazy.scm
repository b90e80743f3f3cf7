;;; R7RS: promises.

(define-module (scheme lazy)
  #:use-module (srfi srfi-45)
  #:re-export (delay force promise? (lazy . delay-force))
  #:export ((as-promise . make-promise)))

(define (as-promise value)
  (if (promise? value) value (eager value)))
