;;; What a variable means when a pattern names it again, inside or after an ellipsis.
(include "../check.scm")
(use-modules (ice-9 match))

(define-syntax-rule (trying pattern result subject ...)
  (map (match-lambda (pattern result) (_ 'no)) '(subject ...)))

(check "as a whole list" (trying (a (a ...)) a ((1 2) (1 2)) (1 (1 1))))
(check "before a tail" (trying ((a ...) (a ... b)) b ((1) (1 2)) ((1) (1 1 2))))
(check "by element" (trying (a ((a b) ...)) b (1 ((1 2) (1 3))) (1 ((1 2) (2 3)))))
(check "in a vector" (trying (a #(a ...)) a (1 #(1 1)) ((1) #(1))))
(check "bound afresh" (trying (((key . _) ...) ((key . _) ...)) key (((a)) ((b) (c)))))
(check "in the tail" (trying ((a) ... a) a ((1) (1)) ((1) 2)))
(check "after a search" (trying ((path *** 0) path) path ((1 0) 2)))
