;;; (ice-9 string-fun).
(include "../check.scm")
(use-modules (ice-9 string-fun))

(check-each "splitting"
  (map (lambda (split) (list (split #\, "a,b,c," list) (split #\, "abc" list)))
       (list split-after-char split-before-char split-discarding-char split-after-char-last
             split-before-char-last split-discarding-char-last separate-fields-after-char
             separate-fields-before-char separate-fields-discarding-char))
  (split-discarding-predicate char-numeric? "a1b" list))

(check-each "others"
  (list (string-prefix=? "a" "ab") (string-prefix=? "abc" "a") (has-trailing-newline? "a\n"))
  (list (sans-final-newline "a\n\n") (sans-surrounding-whitespace " a "))
  (string-replace-substring "aXXbXX" "XX" "X"))
