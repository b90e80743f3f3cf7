;;; Bare descriptors, and forking and replacing a process.
(include "../check.scm")
(use-modules (ice-9 rdelim))

(define (contents name) (call-with-input-file name read-string))

(check "a port takes over a bare descriptor"
       (let ((port (fdopen (open-fdes "a" (logior O_WRONLY O_CREAT)) "w")))
         (display "written" port)
         (close-port port)
         (contents "a")))
(check "closing twice"
       (let ((number (open-fdes "a" O_RDONLY))) (close-fdes number) (close-fdes number)))
(check "duplicating what is not open" (dup->fdes 900))
(check "moving a port evicts another"
       (let* ((first (open-output-file "b"))
              (second (open-output-file "c"))
              (number (fileno first)))
         (move->fdes second number)
         (display "one" first)
         (display "two" second)
         (let ((moved (list (= (fileno second) number) (= (fileno first) number))))
           (for-each close-port (list first second))
           (list moved (contents "b") (contents "c")))))
(check "port-for-each"
       (let ((port (open-input-file "a")))
         (and (memq port (trail port-for-each)) #t)))

(define (in-child thunk)
  (force-output)
  (let ((child (primitive-fork)))
    (when (= child 0)
      (primitive-_exit (catch #t thunk (lambda _ 99))))
    (status:exit-val (cdr (waitpid child)))))

(check "a child goes on computing" (in-child (lambda () (gc) (length (iota 42)))))
(check "exec" (in-child (lambda () (execlp "sh" "sh" "-c" "exit 7"))))
(check "exec with an environment"
       (in-child (lambda () (execle "/bin/sh" '("N=5") "sh" "-c" "exit $N"))))
(check "exec of nothing" (in-child (lambda () (execl "sh" "sh"))))
(check "redirection"
       (let ((ends (pipe)))
         (in-child (lambda ()
                     (dup2 (fileno (cdr ends)) 1)
                     (dup2 1 9)
                     (execlp "sh" "sh" "-c" "echo first; echo second >&9")))
         (close-port (cdr ends))
         (read-string (car ends))))
(check "no child to wait for" (waitpid WAIT_ANY WNOHANG))
