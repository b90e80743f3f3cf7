;;; An `and' that can name its values.

(define-module (ice-9 and-let-star)
  #:export (and-let*))

(cond-expand-provide (current-module) '(srfi-2))

(define-syntax and-let*
  (syntax-rules ()
    "As let*, but gives #f as soon as a clause does. A clause may be (EXPRESSION) or a variable."
    ((_ ()) #t)
    ((_ () body ...) (let () body ...))
    ((_ ((variable expression))) expression)
    ((_ ((expression))) expression)
    ((_ (variable)) variable)
    ((_ ((variable expression) clause ...) body ...)
     (let ((variable expression))
       (and variable (and-let* (clause ...) body ...))))
    ((_ ((expression) clause ...) body ...)
     (and expression (and-let* (clause ...) body ...)))
    ((_ (variable clause ...) body ...)
     (and variable (and-let* (clause ...) body ...)))))
