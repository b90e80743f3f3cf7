;;; SRFI 1.
(include "../check.scm")
(use-modules (srfi srfi-1))

(define ten (iota 10 1))

(check-each "making"
  (list (xcons 1 2) (list-tabulate 3 -) (take (circular-list 1 2) 5))
  (map (lambda (is?) (map is? (list '(1) '(1 . 2) (circular-list 1) 5)))
       (list proper-list? dotted-list? circular-list? not-pair?))
  (list (null-list? '()) (length+ '(1 2)) (length+ (circular-list 1)) (list-copy '(1 . 2)))
  (null-list? 5)
  (list (list= eq?) (list= = '(1 2) '(1 2) '(1 2)) (list= = '(1) '(1 2))))

(check-each "selecting"
  (map (lambda (select) (select ten))
       (list first second third fourth fifth sixth seventh eighth ninth tenth last))
  (car+cdr '(1 . 2))
  (list (take ten 2) (drop ten 8) (take-right ten 2) (drop-right ten 8) (take-right '(1 2 . 3) 1))
  (list (take! (iota 3) 2) (take! (iota 3) 0) (drop-right! (iota 3) 1))
  (take-right '(1) 2)
  (split-at ten 3)
  (split-at! (iota 3) 1))

(check-each "joining"
  (list (concatenate '((1) (2 3))) (concatenate! (list (list 1) '() (list 2))))
  (list (append-reverse '(2 1) '(3)) (append-reverse! (list 2 1) 3) (zip '(1 2 3) '(a b)))
  (unzip1 '((1) (2)))
  (unzip2 '((1 a) (2 b)))
  (unzip3 '((1 2 3)))
  (unzip4 '((1 2 3 4)))
  (unzip5 '((1 2 3 4 5))))

(check-each "folding"
  (list (fold cons '() '(1 2)) (fold cons* '() '(a b c) '(1 2)) (fold + 0 '(1) '(2) '(3)))
  (list (fold-right cons '() '(1 2)) (fold-right cons* '() '(a b) '(1 2)))
  (fold + 0 '(1 . 2))
  (list (pair-fold cons '() '(a b)) (pair-fold-right cons '() '(a b)))
  (list (reduce - 0 '(1 2 3 4)) (reduce-right - 0 '(1 2 3 4)) (reduce + 'none '()))
  (list (unfold null? car cdr '(1 2) (const 'end)) (unfold-right zero? - 1- 3))
  (list (count even? ten) (count < '(1 5 2) '(2 4 6 8))))

(check-each "mapping"
  (list (map + '(1 2 3) '(1 2)) (map + '(1 2) (circular-list 10)) (map! - (iota 2)))
  (map + (circular-list 1) (circular-list 1))
  (trail (lambda (note) (for-each (compose note +) '(1 2 3) '(1 2)) (pair-for-each note '(a b))))
  (list (append-map list '(1 2) '(a b)) (append-map! list '(1 2)))
  (list (filter-map (lambda (x) (and (odd? x) (- x))) ten) (filter-map memq '(a b) '((a) (a)))))

(check-each "filtering"
  (list (remove odd? ten) (remove! odd? (iota 4)))
  (partition odd? ten)
  (partition! odd? (iota 4))
  (list (delete 3 ten <) (delete! 1 (iota 4) <) (delete 2.0 '(1 2) =))
  (delete-duplicates '(a "b" a (1) "b" 2.5 (1) 2.5))
  (list (delete-duplicates (list (list 1) (list 1)) eq?) (delete-duplicates! (list 2 1 3) <)))

(check-each "searching"
  (list (find even? ten) (find zero? ten) (find-tail even? '(1 2 3)) (member 2 '(1 2 3) <))
  (list (any even? '(1 2)) (any + '()) (any < '(3 1) '(2 2)) (any - '(1 2)))
  (list (every - '(1 2)) (every + '()) (every < '(1 3) '(2 2)) (every + '(1 2) '(1)))
  (list (list-index even? ten) (list-index = '(1 2) '(3 2)) (list-index zero? ten))
  (list (take-while odd? '(1 2 3)) (drop-while odd? '(1 2 3)) (take-while! odd? (list 1 2)))
  (span odd? '(1 2 3))
  (break even? '(1 2 3))
  (span! odd? (list 1 2 3))
  (break! odd? (list 1 2 3)))

(check-each "association lists"
  (list (assoc 2 '((1 . a) (3 . b)) <) (alist-cons 1 2 '()) (alist-copy '((1 . 2))))
  (list (alist-delete "a" '(("a") ("b"))) (alist-delete! 2 (list '(1) '(3)) <)))

(check-each "sets"
  (list (lset<= eq? '(a) '(b a) '(a b c)) (lset<= eq? '(a d) '(a)) (lset<= eq?))
  (list (lset= eq? '(a b) '(b a a)) (lset= eq? '(a) '(a b)))
  (lset-adjoin eq? '(a b) 'c 'a 'd)
  (list (lset-union eq? '(a b c) '(a e i)) (lset-union eq?) (lset-union! eq? '() (list 'a 'a)))
  (list (lset-intersection eq? '(a b c) '(c a)) (lset-difference eq? '(a b c) '(a) '(c)))
  (list (lset-xor eq? '(a b c d e) '(a e i o u)) (lset-xor eq? '(a b) '(c d)) (lset-xor eq?))
  (lset-xor eq? '(a b) '(b) '(c a d))
  (lset-diff+intersection eq? '(a b c) '(b)))
