;; Going back to the start reads or writes the byte-order mark again, in the same order.
(include "../check.scm")
(include "encoded.scm")

(check "rewritten"
  (written "UTF-16" 'error
           (lambda (port) (display "ab" port) (seek port 0 SEEK_SET) (display "c" port))))

(check "order kept"
  (with-file "\xff\xfea\x00b\x00"
    (lambda (name)
      (call-with-port (open-file name "r+" #:encoding "UTF-16")
        (lambda (port)
          (read-char port)
          (display "c" port)
          (seek port 0 SEEK_SET)
          (display "d" port)))
      (file-bytes name))))

(check "a new text"
  (let ((port (reading #vu8(255 254 97 0 254 255 0 98) "UTF-16")))
    (read-char port)
    (set-port-encoding! port "UTF-16")
    (values (get-string-all port) (port-encoding port))))

(check "string port"
  (call-with-output-string (lambda (port) (display "é" (set-up port "UTF-16" 'error)))))
