(import (scheme base) (scheme char) (scheme cxr) (scheme write))
(include "show.scm")

;; A full binary tree whose leaves are numbered from the left.
(define (tree depth first)
  (if (= depth 0)
      first
      (cons (tree (- depth 1) first) (tree (- depth 1) (+ first (expt 2 (- depth 1)))))))
(define (leaves depth . accessors)
  (map (lambda (accessor) (accessor (tree depth 0))) accessors))

(show (map pair? '((a . b) () #(a))) (cons 1 2) (car '(1 . 2)) (cdr '(1 . 2)) (car '())
      (let ((p (list 1 2))) (set-car! p 'a) (set-cdr! p 'b) p)
      (leaves 2 caar cdar cadr cddr)
      (leaves 3 caaar cdaar cadar cddar caadr cdadr caddr cdddr)
      (leaves 4 caaaar cdaaar cadaar cddaar caadar cdadar caddar cdddar
              caaadr cdaadr cadadr cddadr caaddr cdaddr cadddr cddddr)
      (map null? '(() (a) #f)) (map list? '(() (a) (a . b)))
      (let ((p (list 1))) (set-cdr! p p) (list? p))
      (make-list 2 'x) (list) (length '(a (b) c)) (length '(a . b))
      (append) (append '(a) '() '(b) 'c) (append '() 'a) (reverse '(a (b c) d))
      (list-tail '(a b c) 2) (list-ref '(a b c) 1) (list-ref '(a) 1)
      (let ((l (list 1 2))) (list-set! l 1 'x) l)
      (memq 'b '(a b c)) (memq 'z '(a)) (memv 1.5 '(1 1.5)) (member '(a) '(b (a) c))
      (member "B" '("a" "b") string-ci=?) (assq 'b '((a 1) (b 2))) (assv 5 '((2 3) (5 7)))
      (assoc '(a) '(((a)))) (assoc 2.0 '((1 1) (2 4)) =)
      (list-copy '(1 2 . 3)) (list-copy 'atom) (let ((l '(1))) (eq? l (list-copy l))))
