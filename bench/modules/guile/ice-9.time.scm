(use-modules (ice-9 time))
(include "../show.scm")

(define result #f)
(show (string-filter char-alphabetic? (output (set! result (time (* 6 7))))) result)
