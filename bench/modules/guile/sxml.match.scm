(use-modules (sxml match))
(include "../show.scm")

(define (render node)
  (sxml-match node
    ((album (@ (title ,title) (year (,year "unknown"))) (track ,name) ...)
     `(list ,title ,year (item ,name) ...))
    ((sum ,(render -> a) ,(render -> b)) (+ a b))
    (,n (guard (number? n)) n)
    (,other 'other)))
(show (render '(album (@ (title "T")) (track "a") (track "b"))) (render '(sum 1 (sum 2 3)))
      (render '(x)) (sxml-match-let (((a ,x ,y) '(a 1 2))) (list y x)))
