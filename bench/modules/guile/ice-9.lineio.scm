(use-modules (ice-9 lineio))
(include "../show.scm")

(define port (make-line-buffering-input-port (open-input-string "one\ntwo\nthree")))
(show (lineio-port? port) (read-string port) (begin (unread-string "zero\n" port) (read-char port))
      (read-string port) (read-string port) (lineio-port? (current-input-port)))
