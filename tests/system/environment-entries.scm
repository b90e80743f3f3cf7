;;; Changing a variable leaves the order, and the other entries, as they were.
(include "helpers.scm")

(environ '("A=1" "B=2" "odd" "C=3"))
(setenv "A" "x=y")
(putenv "B")
(setenv "D" "")

(check "entries" (environ))
(check "values" (map getenv '("A" "B" "odd" "D")))
