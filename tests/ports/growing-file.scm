;; The end of a file that cut one read short does not end the next.
(include "../check.scm")
(include "encoded.scm")

(for-each (lambda (read-from)
            (with-file "a"
              (lambda (name)
                (let* ((port (open-input-file name)) (first (read-from port)))
                  (call-with-port (open-file name "a") (lambda (port) (display "bc" port)))
                  (check "reads" (values first (read-from port)))))))
          (list read-line get-bytevector-all
                (lambda (port) (get-string-n port 4))
                (lambda (port) (get-bytevector-n port 4))))
