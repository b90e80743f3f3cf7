;;; R7RS: time.

(define-module (scheme time)
  #:re-export ((get-internal-real-time . current-jiffy)))
