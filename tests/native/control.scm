;; Native frames take part in tail calls, deep recursion and continuations.
(include "../check.scm")

(define (ping n) (if (= n 0) 'ping ((opaque pong) (- n 1) 1 2 3 4 5)))
(define (pong n a b c d e) (if (= n 0) (list a b c d e) (apply ping (list (- n 1)))))
(check "tail calls" (list (ping 20000) (ping 20001)))

(define (height n) (if (= n 0) 0 (+ 1 (height (- n 1)))))
(define (height-by-apply n) (if (= n 0) 0 (+ 1 (apply height-by-apply (list (- n 1))))))
(check "deep" (list (height 30000) (height-by-apply 30000)))

(define again #f)
(define (climb n) (if (= n 0) (call/cc (lambda (k) (set! again k) 0.)) (+ .5 (climb (- n 1)))))
(check "re-entered"
  (trail (lambda (note)
           (let ((result (note (climb 5000))))
             (when (< result 10000) (again result))))))

(define (pair-of n) (values n (- n)))
(check "values"
  (do ((n 0 (+ n 1))
       (sum 0 (+ sum (pair-of n) (call-with-values (lambda () ((opaque pair-of) n)) max))))
      ((= n 5000) sum)))

(define* (label name #:optional (count 1) #:key (unit 'none)) (list name count unit))
(check "each number of arguments"
  (do ((n 0 (+ n 1))
       (last #f (let ((label (opaque label)))
                  (list (label n) (label n 2) (label n #:unit 'm)
                        (label n 3 #:unit 'm #:unit 'g)))))
      ((= n 3000) last)))
(check-each "refused"
  ((opaque label)) ((opaque label) 1 #:size 2) ((opaque label) 1 2 #:unit))
