(use-modules (md5))
(include "../show.scm")

(define (digest text)
  (call-with-output-file "input" (lambda (port) (display text port)))
  (call-with-input-file "input" md5))
(show (digest "") (digest "abc") (digest (make-string 63 #\x)) (digest (make-string 5000 #\y))
      (digest "naïve λ"))
