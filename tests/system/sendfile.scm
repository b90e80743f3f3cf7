;;; sendfile moves bytes between ports or descriptors, past their buffers.
(include "helpers.scm")

(make-file "a" "0123456789")

(define (sent send)
  (call-with-input-file "a"
    (lambda (in)
      (let ((count (call-with-output-file "b" (lambda (out) (send out in)))))
        (list count (contents "b") (read-string in))))))

(check "from the position" (sent (lambda (out in) (sendfile out in 4))))
(check "from an offset" (sent (lambda (out in) (sendfile out in 4 2))))
(check "past the end" (sent (lambda (out in) (sendfile (fileno out) (fileno in) 99 7))))
