;; Searches that are long enough to be interrupted by a collection.
(include "regexp-spans.scm")
(for-each (lambda (filler)
            (let ((text (string-append (make-string 70000 filler) "key=value;")))
              (spans "key" text)
              (spans "^(.*)=([a-z]+)" text)
              (spans "(e).*\\1" text)))
          '(#\- #\λ))
(spans "^a{32767}" (make-string 32768 #\a))
