(use-modules (os process) (ice-9 rdelim))

;; A child would print again whatever was pending when it was made.
(define (show value) (write value) (newline) (force-output))

(define (drain child)
  (let ((text (read-string (cdr child))))
    (close-port (cdr child))
    (list text (status:exit-val (cdr (waitpid (car child)))))))

(show (status:exit-val (run "sh" "-c" "echo direct; exit 3")))
(show (status:exit-val (cdr (waitpid (run-concurrently "true")))))
(show (drain (run-with-pipe "r" "echo" "through" "a pipe")))

(let ((child (run-with-pipe "w" "tr" "a-z" "A-Z")))
  (display "shouted\n" (cdr child))
  (close-port (cdr child))
  (show (cdr (waitpid (car child)))))

(let ((child (run-with-pipe "r+" "sort")))
  (display "b\na\n" (cddr child))
  (close-port (cddr child))
  (show (drain (cons (car child) (cadr child)))))

(show (run+ (tail-call-pipeline ("echo" "c b a") ("tr" " " "\n") ("sort"))))

(let ((ends (pipe)))
  (run+ (tail-call-program "sh" "-c" "echo seventh >&7") (7 (cdr ends)))
  (close-port (cdr ends))
  (show (read-line (car ends))))
