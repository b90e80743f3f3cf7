;;; Sameness, pairs, and the list procedures of the default environment.
(include "../check.scm")

(define circle (let ((pairs (list 1 2 3))) (set-cdr! (cddr pairs) pairs) pairs))
(define tree '((((1 . 2) 3 . 4) (5 . 6) 7 . 8) ((9 . 10) 11 . 12) (13 . 14) 15 . 16))

(check-each "sameness"
  (list (eq? 'a 'a) (eq? (list 1) (list 1)) (eq?) (eq? 1 1 2))
  (list (eqv? 1.5 1.5) (eqv? 1 1.0) (eqv? 0.0 -0.0) (eqv? (expt 10 30) (expt 10 30)))
  (list (equal? '(1 #(2 "x")) (list 1 (vector 2 "x"))) (equal? "a" "b") (equal? 1 1 1))
  (list (map not '(#f () 0)) (map boolean? '(#f #t ())) (map ->bool '(#f 0)) (map nil? '(#f () 0))))

(check-each "pairs"
  (map (lambda (part) (part tree)) (list car cdr caar cadr cdar cddr))
  (map (lambda (part) (part tree)) (list caaar caadr cadar caddr cdaar cdadr cddar cdddr))
  (map (lambda (part) (part tree))
       (list caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
             cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))
  ((opaque caddr) '(1 2))
  (let ((pair (cons 1 2))) ((opaque set-car!) pair 'a) ((opaque set-cdr!) pair 'b) pair)
  (list (map pair? '(() (1) #(1))) (map null? '(() (1))) (map list? (list '() '(1 . 2) circle))))

(check-each "making"
  (list (list) (cons* 1) (cons* 1 2 '(3)) (make-list 2 'x) (make-list 1))
  (list (iota 3) (iota 3 1) (iota 3 0 -1/2) (iota 2 1.5) (iota 2.0) (iota 0))
  (iota -1)
  (make-list (expt 10 13) 0)
  (let* ((original (list 1 2)) (copy (list-copy original))) (list copy (eq? copy original)))
  (let* ((original '((1) #(2))) (copy (copy-tree original)))
    (list copy (eq? (cadr copy) (cadr original))))
  (copy-tree circle))

(check-each "positions"
  (list (length '()) (length '(1 2 3)))
  (length '(1 . 2))
  (length circle)
  (list (list-ref '(a b c) 2) (list-ref circle 1000) (list-tail '(a b c) 2) (list-head '(a b c) 2))
  (map (lambda (index) (list-ref circle index)) (iota 20))
  (list-ref '(a) 1)
  (list-ref '(a . b) 1)
  (list-tail '(a) 2)
  (list-head '(a) 2)
  (let ((items (list 1 2 3))) (list-set! items 1 'b) (list-cdr-set! items 1 '(c d)) items)
  (list (last-pair '(1 2 . 3)) (last-pair '()) (list-index '(a b) 'b) (list-index '(a b) 'c))
  (last-pair circle))

(check-each "joining"
  (list (append) (append '(1)) (append '(1) '() '(2 3) 4) (append '() 'a))
  (append '(1 . 2) '(3))
  (let ((tail (list 3))) (eq? tail (cdr (append '(1) tail))))
  (list (append! (list 1) '() (list 2) 3) (append! '() (list 1)))
  (list (reverse '(1 2 3)) (reverse! (list 1 2) 'end) (length (reverse (iota 1000))))
  (reverse '(1 . 2))
  (reverse circle))

(check-each "searching"
  (list (memq 'b '(a b c)) (memq 'd '(a)) (memv 1.5 '(1 1.5)) (member "b" '("a" "b")))
  (memq 'z '(a . b))
  (member 9 circle)
  (list (delq 'a '(a b a)) (delv 1.5 '(1.5 2)) (delete '(1) '((1) 2 (1))))
  (list (delq! 'a (list 'a 'b 'a)) (delv! 1 (list 2 1 1)) (delete! "a" (list "a")))
  (list (delq1! 'a (list 'a 'b 'a)) (delv1! 1 (list 2 1 1)) (delete1! "a" (list "a" "a"))))

(check-each "association lists"
  (list (assq 'b '((a 1) (b 2))) (assv 1.5 '((1.5 . x))) (assoc "b" '(("b" . 1))) (assq 'z '()))
  (assq 'z '(1))
  (list (assq-ref '(1 (a . 2)) 'a) (assv-ref '((1 . 2)) 2) (assoc-ref '(("a" . 3)) "a"))
  (list (sloppy-assq 'a 5) (sloppy-assv 1 '(0 (1))) (sloppy-assoc "a" '(("a") . 1)))
  (list (assq-set! (acons 'a 1 '()) 'a 2) (assv-set! '() 1 2) (assoc-set! (acons "a" 1 '()) "b" 2))
  (list (assq-remove! (acons 'a 1 (acons 'a 2 '())) 'a) (assv-remove! (acons 1 2 '()) 2)
        (assoc-remove! (acons "a" 1 (acons "b" 2 '())) "b")))

(check-each "mapping"
  (list (map - '(1 2)) (map + '(1 2) '(3 4)) (map list '(1) '(2) '(3)) (map-in-order - '(1)))
  (map - '(1 . 2))
  (map + '(1 2) '(1))
  (for-each + '(1) '(1) '(1 2))
  (trail (lambda (note) (for-each note '(1 2)) (for-each (compose note +) '(1) '(2) '(3))))
  (list (and-map 1+ '(1 2)) (and-map odd? '(1 2)) (and-map odd? '()) (or-map even? '(1 2)))
  (list (filter odd? '(1 2 3)) (filter! odd? (list 2 1 2 3 4)))
  (let ((again #f) (results '()))
    (let ((result (map (lambda (x) (call/cc (lambda (k) (when (= x 2) (set! again k)) x)))
                       '(1 2 3))))
      (set! results (cons result results))
      (if (null? (cdr results)) (again 'new) results))))

(check-each "combinators"
  (list (identity 1) ((const 2) 3) ((negate <) 1 2) (and=> 1 -) (and=> #f -) (noop) (noop 1))
  ((compose list (lambda (a b) (values b a))) 1 2)
  ((const 'one) 1 2))

(check-each "hooks"
  (trail (lambda (note)
           (let ((hook (make-hook 1))
                 (negative (lambda (x) (note (- x)))))
             (add-hook! hook note)
             (add-hook! hook negative #t)
             (run-hook hook 1)
             (remove-hook! hook note)
             (run-hook hook 2)
             (note (list (hook? hook) (length (hook->list hook)) (hook-empty? hook)))
             (reset-hook! hook)
             (note (hook-empty? hook)))))
  (run-hook (make-hook 1))
  (add-hook! (make-hook 1) (lambda (a b) a)))
