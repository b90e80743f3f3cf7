;;; A small pattern matcher, whose patterns look like the insides of a quasiquotation.

(define-module (system base pmatch)
  #:export (pmatch))

(define-syntax-rule (pmatch expression clause ...)
  "Evaluates the body of the first clause whose pattern matches and whose guard is true."
  (let ((value expression))
    (try-clauses value clause ...)))

(define-syntax try-clauses
  (syntax-rules (else guard)
    ((_ value) (if #f #f))
    ((_ value (else body ...)) (let () body ...))
    ((_ value (pattern (guard test ...) body ...) clause ...)
     (let ((next (lambda () (try-clauses value clause ...))))
       (try-pattern value pattern (if (and test ...) (let () body ...) (next)) (next))))
    ((_ value (pattern body ...) clause ...)
     (try-clauses value (pattern (guard) body ...) clause ...))))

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
