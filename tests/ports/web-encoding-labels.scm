;; Labels from the web that iconv lacks. The expected output is model-written.
(include "../check.scm")
(include "encoded.scm")

(for-each (lambda (label text) (check label (string->bytevector text label)))
          '("x-sjis" "x-cp1251" "ks_c_5601-1987" "x-mac-roman" "l9" "iso-8859-8-i" "x-user-defined")
          '("あ" "я" "똠" "é" "€" "א" "\uf7ff"))
