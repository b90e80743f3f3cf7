;;; Each program of a pipeline reads the one before it.
(include "helpers.scm")

(call-with-values (lambda () (pipeline '(("tr" "a-z" "A-Z") ("sh" "-c" "sort; exit 3"))))
  (lambda (from to children)
    (display "b\na\n" to)
    (close-port to)
    (check "output" (read-string from))
    (check "statuses" (map (lambda (child) (status:exit-val (cdr (waitpid child)))) children))))
