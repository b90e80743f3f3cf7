(use-modules (scheme kwargs))
(include "../show.scm")

(define/kwargs (box (width 1) (height 2) label) (list width height label))
(show (box) (box 5) (box #:height 9) (box 3 #:label 'x) ((lambda/kwargs (a (b 2)) (list a b)) #:a 1)
      (error-key (box #:depth 1)))
