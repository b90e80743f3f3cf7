;; The expected output is model-written: Guile drops or adds a character in most of these.
(include "../check.scm")
(include "encoded.scm")

(check "held back for an accent" (bytevector->string #vu8(97 98 99) "windows-1258"))
(check "two to a code" (codes (read-line (reading #vu8(#x88 #x62 97 10) "BIG5-HKSCS"))))
(check "two to a code, in turn"
  (let* ((port (reading #vu8(#x88 #x62) "BIG5-HKSCS")) (first (read-char port)))
    (codes (string first (read-char port)))))
(check "a tag character" (string->bytevector "a\U0e0041" "KOI8-R"))
(check "refused after all" (bytevector->string #vu8(#xa2 #xe8 97) "CP949"))
(check "unread in UTF-16"
  (let ((port (reading #vu8(255 254 97 0) "UTF-16")))
    (unread-char #\λ port)
    (get-string-all port)))
(check "a mark read as bytes" (get-bytevector-all (reading #vu8(239 187 191) "UTF-8")))
(check "a bad name leaves the file alone"
  (with-file "a" (lambda (name)
                   (false-if-exception (open-output-file name #:encoding "no such encoding"))
                   (file-bytes name))))
