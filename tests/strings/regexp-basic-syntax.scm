;; In the basic syntax, whether a character is special depends on where it is.
(include "regexp-spans.scm")
(for-each (lambda (pattern) (spans pattern "*a{1}+^$b" regexp/basic))
          '("*a" "^*" "\\(*a\\)" "x\\|*" "\\+" "a\\{1\\}{" "+^" "$b" "\\(b$\\)" "b$\\|x" "^^"
            "a**" "a*\\{1\\}" "\\{1\\}" "\\)"))
(spans "a+" "aa" regexp/basic regexp/extended)
(spans "a+" "aa" regexp/extended regexp/basic)
