;;; Opening a named pipe waits for its other end to be opened, and for no more than that.
(include "helpers.scm")

(for-each (lambda (name) (mknod name 'fifo #o600 0)) '("answers" "questions" "silent"))

(check "each end opens both before it writes"
       (let* ((peer (open-input-pipe "exec >answers <questions; read word; echo $word $word"))
              (answers (open-input-file "answers"))
              (questions (open-output-file "questions")))
         (display "echo\n" questions)
         (close-port questions)
         (read-string answers)))
(check "a writer that writes nothing"
       (let ((peer (open-input-pipe ": >silent")))
         (contents "silent")))
