;; Which empty matches list-matches counts.
(include "regexp-spans.scm")
(for-each (lambda (pattern text)
            (write (map (lambda (match) (vector-ref match 1)) (list-matches pattern text)))
            (newline))
          '("a*" "" "$|a" "\\>" "\\B" "a|\\B")
          '("baacaa" "ab" "ba" "ab cd" "abcde" "abbbb"))
