(import (scheme base) (scheme write))
(include "show.scm")

(define counter 0)
(show (quote (a . #(b))) ''a '() "text" #\a #(1 x) #true #false
      ((lambda all all) 1 2) ((lambda (a . rest) (list a rest)) 1 2 3) ((lambda (a) a))
      ((if #f + *) 3 4) (if '() 'yes 'no) (if #t 'only)
      (begin (set! counter (+ counter 1)) counter)
      (let ((if list)) (if 1 2 3))
      (let () (include "parts/one.scm" "parts/two.scm") (list one two))
      (let () (include-ci "parts/shouting.scm") quiet))
