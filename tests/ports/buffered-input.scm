;; What has been read ahead is neither garbled nor dropped.
(include "../check.scm")
(include "encoded.scm")

(check "drain-input"
  (let ((port (open-input-string "héλ")))
    (read-char port)
    (drain-input port)))

(define port (open-input-string "abc"))
(check "no room" (get-string-n! port (make-string 2) 1 2))
(check "still there" (get-string-all port))
