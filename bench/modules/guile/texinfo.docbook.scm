(use-modules (texinfo docbook))
(include "../show.scm")

(show (filter-empty-elements '(a (b) (c "d")))
      (sdocbook-flatten '(refsect1 (para "x" (programlisting "y") "z")))
      (replace-titles '((refsect1) (title "T") (para "p"))))
