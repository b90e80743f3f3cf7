;;; copy-file reads whatever can be read, and replaces all of the target.
(include "helpers.scm")

(make-file "short" "abc")
(make-file "long" "a longer text")
(mknod "fifo" 'fifo #o600 0)

(check "over a longer file" (begin (copy-file "short" "long") (contents "long")))
(check "from a named pipe"
       (let ((writer (open-input-pipe "echo piped > fifo")))
         (copy-file "fifo" "copy")
         (close-pipe writer)
         (contents "copy")))
(check "to a device" (errno-of (copy-file "short" "/dev/null")))
(check "from nothing"
       (catch 'system-error
         (lambda () (copy-file "absent" "short"))
         (lambda (key who . _) (list who (contents "short")))))
