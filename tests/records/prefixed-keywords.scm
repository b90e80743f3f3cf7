;;; The keywords of define-record-type may be imported with a prefix, as R6RS says. The expected
;;; output is model-written, since Guile does not export them.
(import (prefix (rnrs records syntactic) r6:))

(r6:define-record-type point (r6:fields (r6:mutable x)) (r6:nongenerative))
(r6:define-record-type spot (r6:parent point) (r6:fields (r6:immutable size)))

(let ((spot (make-spot 1 2)))
  (point-x-set! spot 3)
  (write (list (point-x spot) (spot-size spot)))
  (newline))
