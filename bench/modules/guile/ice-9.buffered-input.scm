(use-modules (ice-9 buffered-input))
(include "../show.scm")

(define (reader . pieces)
  (lambda (continued?)
    (if (null? pieces)
        the-eof-object
        (let ((piece (car pieces))) (set! pieces (cdr pieces)) piece))))
(define lines (make-line-buffered-input-port (reader "(a b" "c) 12" "x")))
(define joined (make-buffered-input-port (reader "ab" "" "c d")))
(show (read lines) (read lines) (read lines) (read lines) (read joined) (read joined))
