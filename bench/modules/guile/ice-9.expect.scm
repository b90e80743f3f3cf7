(use-modules (ice-9 expect))
(include "../show.scm")

(define (scan text)
  (let ((expect-port (open-input-string text))
        (expect-eof-proc (lambda (seen) (list 'end seen))))
    (expect-strings ("user=([a-z]+);" => (lambda (all name) (list 'user name)))
                    ("^quit" 'quit))))
(show (scan "noise user=ann; more") (scan "quit now") (scan "nothing"))
