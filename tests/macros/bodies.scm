;;; Definitions, macros and expressions mixed in bodies and top-level sequences.

(define (show label value)
  (display label) (display ": ") (write value) (newline))
(define (try form)
  (catch #t (lambda () (eval form (current-module))) (lambda (key . args) key)))

(show "an expression between definitions"
      (let () (define a (list 1)) (set-car! a 2) (define b (car a)) b))
(show "a macro refers to a later definition"
      (let ()
        (define-syntax m (lambda (x) #'(later)))
        (define (f) (m))
        (define (later) 'later)
        (f)))
(show "a definition inside let-syntax sees later ones"
      (let () (let-syntax ((m (syntax-rules () ((_) b)))) (define (a) (m))) (define b 2) (a)))
(show "define shadows a macro" (let () (define (when x) (list x)) (when 1)))
(show "define-values"
      (let ()
        (define-values (a b . c) (values 1 2 3 4))
        (define-values all (values))
        (list a b c all)))
(define-values (quotient* remainder*) (values 3 1))
(show "define-values at the top level" (list quotient* remainder*))

(define-syntax-rule (define-pair get)
  (begin (define (get) (hidden)) (define-syntax-rule (hidden) (list value)) (define value 'v)))
(define-pair get)
(show "introduced top-level names refer forwards" (get))

(define order '())
(define-syntax note
  (lambda (x)
    (syntax-case x ()
      ((_ n) (begin (set! order (cons (syntax->datum #'n) order)) 0)))))
(define-syntax-rule (pass e) e)
(list (note 1) (pass (list (note 2) (note 3))) (note 4))
(show "transformers run from left to right" (reverse order))
(define-syntax make-thunk (lambda (x) #'(lambda () 1)))
(define named (make-thunk))
(show "a procedure from a macro gets its name" (procedure-name named))

(define-inlinable (factorial n) (if (= n 0) 1 (* n (factorial (- n 1)))))
(show "a recursive inlinable" (list (factorial 5) (map factorial '(3))))
(show "cond passes several values" (cond ((values 1 2) (lambda (a b) #t) => list)))
(show "case passes its key" (case 5 ((1) 'one) (else => list)))
(show "unquote with several operands" `(a (unquote 1 2) (unquote-splicing '(3) '(4))))

(for-each (lambda (form) (show "malformed" (try form)))
          '((let () (define a 1)) (let () (define a 1) (define a 2) a) (when #t (define a 1) a)
            (list (begin)) (cond) (cond (else)) (cond (else 1) (#t 2)) (case 1) (case 1 (1 2))
            (do ((i 0 1 2)) (#t)) (do () ()) (let* (a) a) (letrec ((a 1) (a 2)) a) (let loop)
            (quote) (quote 1 2) (set! 1 2) (and . 1) (f . 1) () (else) (lambda) (define)
            (define a 1 2) (define-values (1) 1) (case-lambda (())) (@ guile car) (syntax)
            (syntax-case) (with-syntax (a) 1) (with-ellipsis 1 1) (eval-when (eval))
            (syntax-parameterize ((when 1)) 1) (define-syntax-rule m 1) (defmacro m ())))
