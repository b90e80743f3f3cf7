(use-modules (match-bind))
(include "../show.scm")

(show (match-bind "^([a-z]+)=([0-9]+)$" "width=80" (all key value) (list all key value) 'none)
      (match-bind "^x" "y" (all) all 'none)
      (match-bind "(a)(b)(c)" "abc" (all . rest) rest #f)
      ((s/// "o+" "0") "foo boo")
      ((s///g "o+" "0") "foo boo"))
