;; With regexp/icase, the pattern and the text are both read in upper case.
(include "regexp-spans.scm")
(for-each (lambda (pair) (spans (car pair) (cdr pair) regexp/icase))
          '(("é+" . "éÉ") ("σ+" . "σςΣ") ("[[:upper:]]+" . "aB") ("[^a]" . "Ab") ("[A-z]" . "_")
            ("[Z-a]" . "_") ("k" . "\u212a") ("ß" . "SS") ("\u1fb3" . "\u1fbc")))
