;;; R7RS: loading files.

(define-module (scheme load)
  #:export ((load-into . load)))

(define* (load-into name #:optional (environment (current-module)))
  (with-fluid* $module-fluid environment (lambda () (primitive-load name))))
