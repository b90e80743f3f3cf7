;;; Where (scheme base) and (rnrs base) differ from the default environment and from each other.
(import (prefix (scheme base) r7:) (prefix (rnrs base) r6:) (prefix (scheme r5rs) r5:))
(include "../check.scm")

(check-each "expt" (r7:expt 0.0 0) (r5:expt 0.0 0) (r6:expt 0.0 0) (r7:expt 2.0 0))
(check-each "boolean=?" (r6:boolean=?) (r6:boolean=? #t) (r6:boolean=? 1) (r7:boolean=? 1 1))
(check-each "symbol=?" (r6:symbol=? 1 1) (r6:symbol=? 'a 'a 'b) (r6:symbol=? 'a))
(check-each "lengths"
            (r6:vector-map + #(1) #(1 2)) (r7:vector-map + #(1) #(1 2)) (r6:vector-map + #(1) #(2))
            (r6:vector-for-each + #(1) #(1 2)) (r6:string-for-each list "a" "bc"))
(check-each "not an error object" (r7:error-object-message 1) (r7:error-object-irritants 1))
(check-each "let-syntax"
            (let ((x 1)) (r7:let-syntax () (define x 2) #f) x)
            (let ((x 1)) (r6:let-syntax () (define x 2) #f) x))
