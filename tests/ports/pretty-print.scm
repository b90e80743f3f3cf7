;;; (ice-9 pretty-print).

(use-modules (ice-9 pretty-print))

(include "../check.scm")

(define code
  '(define (search tree key)
     (let loop ((node tree) (path '()) (depth (initial-depth-of tree)))
       (cond ((null? node) (values #f (reverse path) `(depth ,depth ,@(statistics tree))))
             (else
              (case (compare key (node-key node))
                ((less) (loop (node-left node) (cons 'left path) (+ depth 1)))
                (else (do ((i 0 (+ i 1))) ((= i depth) #(a "vector")) (note i . rest)))))))))

(pretty-print code)
(pretty-print code #:width 36 #:per-line-prefix ";; " #:display? #t)
(pretty-print (list->vector (iota 12 1000000)))

(define (within width datum)
  (with-output-to-string (lambda () (truncated-print datum #:width width))))
(tell (within 20 '(a "b" #(c)))
      (within 10 (iota 8 1))
      (within 2 '(a b))
      (and-map (lambda (width) (<= (string-length (within width code)) width)) (iota 100 1)))
