;; A decoding error leaves the port at the bad byte, however it was being read.
(include "../check.scm")
(include "encoded.scm")

(for-each (lambda (encoding)
            (for-each (lambda (read-from)
                        (let ((port (reading #vu8(111 107 255 101) encoding)))
                          (check encoding (read-from port))
                          (check "left" (list (port-column port) (get-bytevector-all port)))))
                      (list read read-line get-string-all
                            (lambda (port) (get-string-n port 3))
                            (lambda (port) (read-delimited "e" port)))))
          '("UTF-8" "EUC-JP"))
