;;; Syntax objects that are made at one time and used at another.

(define (show label value)
  (display label) (display ": ") (write value) (newline))
(define (try form)
  (catch #t (lambda () (eval form (current-module))) (lambda (key . args) key)))

(define stored #'item)
(define item 'top)
(define-syntax around
  (lambda (x) (syntax-case x () ((_ e) #`(let ((#,stored 'inner)) (list item e))))))
(show "a stored identifier binds the template's, not the user's" (around item))

(define (negation operand) #`(let ((t #,operand)) (- t)))
(define-syntax minus (lambda (x) (syntax-case x () ((_ e) (negation #'e)))))
(show "a template in a procedure" (let ((t 1) (- +)) (minus t)))

(define remembered #f)
(define-syntax remember (lambda (x) (syntax-case x () ((_ e) (begin (set! remembered #'e) #t)))))
(define-syntax recall (lambda (x) remembered))
(define-module (elsewhere))
(define secret 'from-elsewhere)
((@@ (guile-user) remember) (list secret))
(define-module (guile-user))
(show "input from another module keeps its meaning" (recall))

(show "syntax can be evaluated" (eval #'(let ((x 2)) (* x x)) (current-module)))
(show "syntax inside a datum" (eval `(+ 1 ,#'(* 2 3)) (current-module)))
(show "a list template is a list" (map syntax->datum (reverse #'(a b c))))
(show "a matched list is opaque"
      (let-syntax ((m (lambda (x) (syntax-case x () ((_ e) (pair? #'e)))))) (m (1))))
(show "quote-syntax fills in nothing" (with-syntax ((a 1)) (syntax->datum (quote-syntax (a ...)))))

(define escaped (let ((x 1)) #'x))
(define-syntax use-escaped (lambda (form) escaped))
(show "a variable that is out of reach" (try '(use-escaped)))
(show "within one form too"
      (try '(list (let ((x 1)) (let-syntax ((m (lambda (form) (set! escaped #'x) 1))) (m)))
                  (use-escaped))))

(define-syntax alike?
  (lambda (x) (syntax-case x () ((_ a b) (list #'list (equal? #'a #'b) (equal? #'a #'p))))))
(define-syntax-rule (alike-to-introduced? a) (alike? a p))
(show "equal? on identifiers" (list (alike? p p) (alike? p q) (alike-to-introduced? p)))
(show "equal? on templates" (list (equal? #'(a b) #'(a b)) (equal? #'a (datum->syntax #'b 'a))))
(show "syntax as a key"
      (let ((table (make-hash-table))) (hash-set! table #'key 1) (hash-ref table #'key)))
