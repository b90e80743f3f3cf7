;;; Procedures with more registers, arguments or nesting than any short operand can count.
(include "../check.scm")
(use-modules (srfi srfi-9))

(define (names count)
  (map (lambda (i) (symbol-append 'v (string->symbol (number->string i)))) (iota count)))
(define (run form) (eval form (current-module)))

(check "thousands of locals that live across calls"
       (let ((all (names 3000)))
         (run `(let* ,(map (lambda (name i) `(,name (list ,i))) all (iota 3000))
                 (gc)
                 (apply + (map car (list ,@all)))))))
(check "thousands of parameters"
       (let ((all (names 3000)))
         (apply (run `(lambda ,all (list ,(car all) ,(car (last-pair all))))) (iota 3000))))
(check "thousands of captured variables"
       (let ((all (names 2000)))
         ((apply (run `(lambda ,all (lambda () (+ ,@all)))) (iota 2000)))))
(check "a call with 70,000 operands" (run `((opaque +) ,@(make-list 70000 1))))
(check "apply with 200,000" (apply (lambda all (length all)) (make-list 200000 0)))

(define-record-type point (make-point x) point? (x point-x set-point-x!))
(define (last-of vector) (vector-ref vector (- (vector-length vector) 1)))
(check "instructions above register 65,535"
       (run `(last-of (vector ,@(make-list 66000 0)
                              (let ((p (opaque (make-point 1))) (s (opaque 'a)))
                                (set-point-x! p 2)
                                (list (point? p) (point-x p) (eq? s 'a)))))))
