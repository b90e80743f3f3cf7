;;; SRFI 11: binding multiple values.

(define-module (srfi srfi-11)
  #:export (let-values let*-values))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () body more ...)
     (let () body more ...))
    ((_ ((formals producer) clause ...) body more ...)
     (call-with-values (lambda () producer)
       (lambda formals (let*-values (clause ...) body more ...))))))

;; The values are received in temporaries, so that no producer sees the variables of another.
(define-syntax let-values
  (lambda (form)
    (define (variables formals)
      (syntax-case formals ()
        (() '())
        ((first . rest) (cons #'first (variables #'rest)))
        (rest (list #'rest))))
    (define (shaped-like formals names)
      (syntax-case formals ()
        (() '())
        ((_ . rest) (cons (car names) (shaped-like #'rest (cdr names))))
        (_ (car names))))
    (syntax-case form ()
      ((_ (clause) body more ...)
       #'(let*-values (clause) body more ...))
      ((_ ((formals producer) ...) body more ...)
       (with-syntax ((((variable ...) ...) (map variables #'(formals ...))))
         (let ((temporaries (map generate-temporaries #'((variable ...) ...))))
           (with-syntax ((((temporary ...) ...) temporaries)
                         ((receiver ...) (map shaped-like #'(formals ...) temporaries)))
             #'(let*-values ((receiver producer) ...)
                 (let ((variable temporary) ... ...) body more ...)))))))))
