;; Encodings with shift sequences can be peeked at, unread and rewound. The expected output is
;; model-written: Guile does not support reading them.
(include "../check.scm")
(include "encoded.scm")

(define japanese #vu8(27 36 66 70 124 75 92 27 40 66 10 27 36 66 56 108 27 40 66))

(check "whole" (bytevector->string japanese "ISO-2022-JP"))
(check "by steps"
  (let* ((port (reading japanese "ISO-2022-JP"))
         (first (read-char port))
         (peeked (peek-char port)))
    (unread-string "a語" port)
    (let* ((line (read-line port)) (last (read port)) (end (read-char port)))
      (seek port 0 SEEK_SET)
      (values first peeked line last end (read-line port)))))
(check "UTF-7" (bytevector->string (string->bytevector "+ZeVnLA-a" "ASCII") "UTF-7"))
(check "round trip"
  (map (lambda (encoding) (bytevector->string (string->bytevector "日a\n本" encoding) encoding))
       '("ISO-2022-JP" "ISO-2022-KR" "ISO-2022-CN" "UTF-7" "IBM930")))
