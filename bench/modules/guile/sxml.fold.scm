(use-modules (sxml fold))
(include "../show.scm")

(show (foldt (lambda (kids) (apply + kids)) (lambda (leaf) (if (number? leaf) leaf 0))
             '(a 1 (b 2 3)))
      (foldts (lambda (seed tree) '()) (lambda (seed kids tree) (cons kids seed))
              (lambda (seed leaf) (cons leaf seed)) '() '(a "x" (b "y" "z")))
      (fold-values (lambda (n sum product) (values (+ n sum) (* n product))) '(2 3 4) 0 1))
