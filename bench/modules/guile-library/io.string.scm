(use-modules (io string))
(include "../show.scm")

(define (find pattern text . limit)
  (let* ((port (open-input-string text))
         (position (apply find-string-from-port? pattern port limit)))
    (list position (read-char port))))
(show (find "abab" "aabaababx") (find "zz" "abc") (find "c" "abcd" 2) (find "c" "abcd" 3))
