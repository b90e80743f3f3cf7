;; The print options can be saved and restored, and decide how symbols are quoted.
(include "../check.scm")

(define (written-with options . names)
  (let ((saved (print-options)))
    (print-options options)
    (let ((texts (map (lambda (name) (object->string (string->symbol name))) names)))
      (print-options saved)
      texts)))

(check "keywordish" (written-with '(quote-keywordish-symbols #t) ":a" "a:" "a:b"))
(check "bars" (written-with '(r7rs-symbols) "a\\b" "a|\t\f"))
(check "restored" (print-options))
