(use-modules (string soundex))
(include "../show.scm")

(show (map soundex '("Robert" "Rupert" "Tymczak" "Pfister" "Ashcraft" "Lee" "o'Hara")))
