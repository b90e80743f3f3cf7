;;; SRFI 31: expressions that can refer to their own value.

(define-module (srfi srfi-31)
  #:export (rec))

(define-syntax rec
  (syntax-rules ()
    "As define, but gives the value and binds the name only within it."
    ((_ (name . parameters) body ...) (rec name (lambda parameters body ...)))
    ((_ name expression) (letrec ((name expression)) name))))
