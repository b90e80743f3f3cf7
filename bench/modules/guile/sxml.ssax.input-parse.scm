(use-modules (sxml ssax input-parse))
(include "../show.scm")

(define port (open-input-string "  key: value;rest\nlast"))
(show (skip-while '(#\space) port) (next-token '() '(#\:) "key" port)
      (assert-curr-char '(#\:) "colon" port) (next-token '(#\space) '(#\;) "value" port)
      (read-text-line port) (next-token-of '(#\l #\a) port) (read-string 5 port))
