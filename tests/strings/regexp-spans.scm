;;; What the cases of regular expressions include.
(use-modules (ice-9 regex))
(setlocale LC_ALL "C.UTF-8")

;; Writes the pattern and where each group matched, or the key that was thrown.
(define (spans pattern text . flags)
  (write pattern)
  (display " ")
  (write (catch #t
           (lambda ()
             (let ((match (regexp-exec (apply make-regexp pattern flags) text)))
               (and match (cdr (vector->list match)))))
           (lambda (key . _) key)))
  (newline))
