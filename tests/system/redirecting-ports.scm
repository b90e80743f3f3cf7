;;; dup2 and redirect-port change a port's file. dup->fdes moves the port out of the way.
(include "helpers.scm")

(define (after redirect)
  (let ((a (open-output-file "a"))
        (b (open-output-file "b")))
    (redirect a b)
    (display "text" b)
    (for-each close-port (list a b))
    (map contents '("a" "b"))))

(check "dup2" (after (lambda (a b) (dup2 (fileno a) (fileno b)))))
(check "redirect-port" (after redirect-port))
(check "dup->fdes" (after (lambda (a b) (dup->fdes a (fileno b)))))
(check "dup" (list (dup 1 40) (fileno (dup (open-input-file "a") 41)) (fcntl 40 F_DUPFD 50)))
(check "the current output is moved too"
       (begin (dup->fdes (open-output-file "a") 1) (= (fileno (current-output-port)) 1)))
