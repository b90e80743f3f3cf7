(use-modules (srfi srfi-37))
(include "../show.scm")

(define (note option name value seen) (cons (list name value) seen))
(define (parse . arguments)
  (reverse (args-fold arguments
                      (list (option '(#\v "verbose") #f #f note) (option '(#\o "out") #t #f note)
                            (option '(#\O) #f #t note))
                      (lambda (option name value seen) (cons (list 'unknown name) seen))
                      cons
                      '())))
(show (parse "-vo" "a" "--out=b" "x" "-O2" "-z" "--" "-v") (error-key (parse "--out")))
