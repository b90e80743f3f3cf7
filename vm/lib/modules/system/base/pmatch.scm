;;; A small pattern matcher, whose patterns look like the insides of a quasiquotation.

(define-module (system base pmatch)
  #:use-module (system syntax)
  #:export (pmatch))

(define-syntax-rule (pmatch expression clause ...)
  "Evaluates the body of the first clause whose pattern matches and whose guard is true."
  (let ((value expression))
    (try-clauses value clause ...)))

;; The keyword `guard' has no binding. It cannot be a literal, since in a bundled module that name
;; is the exception handler's.
(define (guard? keyword)
  (and (identifier? keyword)
       (call-with-values (lambda () (syntax-local-binding keyword))
         (lambda (type value) (and (eq? type 'global) (eq? (car value) 'guard))))))

(define-syntax try-clauses
  (lambda (form)
    (syntax-case form (else)
      ((_ value) #'(if #f #f))
      ((_ value (else body ...)) #'(let () body ...))
      ((_ value (pattern (keyword test ...) body ...) clause ...)
       (guard? #'keyword)
       #'(try-guarded value pattern (and test ...) (body ...) clause ...))
      ((_ value (pattern body ...) clause ...)
       #'(try-guarded value pattern #t (body ...) clause ...)))))

(define-syntax-rule (try-guarded value pattern test (body ...) clause ...)
  (let ((next (lambda () (try-clauses value clause ...))))
    (try-pattern value pattern (if test (let () body ...) (next)) (next))))

(define-syntax try-pattern
  (syntax-rules (_ quote unquote)
    ((try value _ yes no) yes)
    ((try value (unquote _) yes no) yes)
    ((try value (unquote variable) yes no) (let ((variable value)) yes))
    ((try value (quote datum) yes no) (if (equal? value 'datum) yes no))
    ((try value (head . tail) yes no)
     (if (pair? value)
         (let ((first (car value)) (rest (cdr value)))
           (try-pattern first head (try-pattern rest tail yes no) no))
         no))
    ((try value datum yes no) (if (equal? value 'datum) yes no))))
