(import (scheme base) (scheme process-context) (scheme time) (scheme write))
(include "show.scm")

(show (map string? (command-line)) (get-environment-variable "NO SUCH VARIABLE")
      (equal? (get-environment-variable "PATH")
              (cond ((assoc "PATH" (get-environment-variables)) => cdr) (else #f)))
      (inexact? (current-second)) (> (current-second) 1e9) (exact-integer? (current-jiffy))
      (let* ((a (current-jiffy)) (b (current-jiffy))) (<= a b)) (positive? (jiffies-per-second))
      (map (lambda (name) (and (memq name (features)) #t)) '(r7rs ratios full-unicode windows)))

(dynamic-wind (lambda () #f) (lambda () (exit #t)) (lambda () (display "unwound\n")))
(display "not reached\n")
