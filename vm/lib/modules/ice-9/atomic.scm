;;; Boxes that threads can share without a lock.

(define-module (ice-9 atomic))
