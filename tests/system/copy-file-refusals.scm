;;; Model-written, since Guile empties the target in each case.
(include "helpers.scm")

(make-file "a" "kept")
(link "a" "same")

(check "onto itself" (list (errno-of (copy-file "a" "same")) (contents "a")))
(check "a directory" (list (errno-of (copy-file "." "a")) (contents "a")))
