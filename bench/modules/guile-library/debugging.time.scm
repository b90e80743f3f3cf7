(use-modules (debugging time))
(include "../show.scm")

(define result #f)
(define report (with-output-to-string (lambda () (set! result (time (apply + (iota 100)))))))
(show result (string-filter char-alphabetic? report))
