;; Each case expands one form afresh. Defining it checks that the form evaluates as expected.
(define-syntax-rule (define-case name expected form)
  (begin (define (name) (macroexpand 'form))
         (unless (equal? (primitive-eval (name)) 'expected)
           (error "wrong value of" 'name))))

(define-syntax rules-sum
  (syntax-rules ()
    ((_) 0)
    ((_ first rest ...) (let ((term first)) (+ term (rules-sum rest ...))))))

(define-syntax case-sum
  (lambda (form)
    (syntax-case form ()
      ((_) #'0)
      ((_ first rest ...) #'(let ((term first)) (+ term (case-sum rest ...)))))))

(define-macro (lisp-sum . terms)
  (if (null? terms)
      0
      (let ((term (gensym)))
        `(let ((,term ,(car terms))) (+ ,term (lisp-sum ,@(cdr terms)))))))

(define-case core-forms 6
  ((lambda (f) (f f 3))
   (lambda (self n) (if (= n 0) 1 (begin (set! n (- n 1)) (* (+ n 1) (self self n)))))))

(define-case derived-forms (even 2 4)
  (let* ((limit 5) (kind (case limit ((5) 'even) (else 'odd))))
    (do ((i 1 (+ i 1))
         (found '() (cond ((and (even? i) (or kind #f)) (cons i found)) (else found))))
        ((= i limit) `(,kind ,@(reverse found))))))

(define-case internal-definitions #t
  (let ()
    (define (is-even? n) (if (= n 0) #t (is-odd? (- n 1))))
    (define (is-odd? n) (if (= n 0) #f (is-even? (- n 1))))
    (define ten 10)
    (is-even? ten)))

(define-case syntax-rules-macro 36 (rules-sum 1 2 3 4 5 6 7 8))
(define-case syntax-case-macro 36 (case-sum 1 2 3 4 5 6 7 8))
(define-case lisp-macro 36 (lisp-sum 1 2 3 4 5 6 7 8))
