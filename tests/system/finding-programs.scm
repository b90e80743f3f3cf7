;;; A program is looked for in the PATH that setenv has left.
(include "helpers.scm")

(define (make-script name mode text)
  (mkdir (dirname name))
  (make-file name text)
  (chmod name mode))

(make-script "locked/tool" #o644 "exit 1")
(make-script "open/tool" #o755 "exit $1")
(setenv "PATH" "absent:locked:open")

(check "system*" (status:exit-val (system* "tool" "5")))
(check "execlp" (status:exit-val (cdr (waitpid (start-child (lambda () (execlp "tool" "x" "6")))))))
(check "execl needs a #! line" (errno-of (execl "open/tool" "tool")))
(check "missing"
       (let ((status (with-error-to-file "errors" (lambda () (system* "absent")))))
         (list (status:exit-val status) (contents "errors"))))
