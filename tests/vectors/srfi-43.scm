;;; SRFI 43.
(include "../check.scm")
(use-modules (srfi srfi-43))

(define (changed change) (let ((items (vector 0 1 2 3))) (change items) items))

(check-each "making"
  (list (vector-unfold - 3) (vector-unfold (lambda (i a b) (values a b (+ a b))) 5 1 1))
  (vector-unfold-right (lambda (i n) (values (cons i n) (+ n 1))) 2 0)
  (list (vector-copy #(1 2) 1 4 'x) (vector-copy #(1 2)) (vector-reverse-copy #(1 2 3) 1))
  (list (vector-append #(1) #() #(2)) (vector-concatenate '(#(1) #(2))))
  (list (vector->list #(1 2 3) 1 2) (reverse-vector->list #(1 2 3) 1)
        (list->vector '(1 2 3) 1) (reverse-list->vector '(1 2 3) 1)))

(check-each "iterating"
  (list (vector-empty? #()) (vector= eq?) (vector= = #(1) #(1.0)) (vector= = #(1) #(1 2)))
  (list (vector-fold list '() #(a b)) (vector-fold-right list '() #(a b) #(1 2 3)))
  (list (vector-map cons #(a b)) (vector-map + #(1 2) #(10)) (vector-count < #(1 1 5)))
  (trail (lambda (note) (vector-for-each (compose note list) #(a b) #(c d))))
  (changed (lambda (v) (vector-map! * v))))

(check-each "searching"
  (map (lambda (search) (list (search odd? #(0 1 3 4)) (search < #(1 2) #(2 2)) (search odd? #())))
       (list vector-index vector-index-right vector-skip vector-skip-right vector-any vector-every))
  (list (vector-every list #(1 2)) (vector-any list #(1 2)))
  (map (lambda (n) (vector-binary-search #(1 3 5 7) n -)) '(0 1 4 7)))

(check-each "changing"
  (changed (lambda (v) (vector-swap! v 0 3)))
  (changed (lambda (v) (vector-reverse! v 1)))
  (changed (lambda (v) (vector-reverse-copy! v 1 #(a b c) 1))))
