;;; The setters that SRFI 17 gives the standard accessors.

(use-modules (srfi srfi-17))

(define tree (list (list 1 2) (vector 3) (string #\a) 4 5))
(set! (caar tree) 'one)
(set! (cdar tree) '())
(set! (vector-ref (cadr tree) 0) 'three)
(set! (string-ref (caddr tree) 0) #\z)
(set! (cadddr tree) 'four)
(set! (cddddr tree) '(five))
(write tree)
(newline)

(define head (getter-with-setter car (setter car)))
(set! (head tree) 'first)
(write (head tree))
(newline)
