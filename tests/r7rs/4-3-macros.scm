(import (scheme base) (scheme eval) (scheme write))
(include "show.scm")

(define-syntax swap!
  (syntax-rules () ((_ a b) (let ((held a)) (set! a b) (set! b held)))))
(define-syntax ends
  (syntax-rules () ((_ first middle ... last . tail) '(first last (middle ...) tail))))
(define-syntax table
  (syntax-rules () ((_ #(key value ...) ...) '((key ...) (value ... ...)))))
(define-syntax arrow
  (syntax-rules (to) ((_ a to b) 'literal) ((_ _ _ _) 'other)))
(define-syntax define-lister
  (syntax-rules ()
    ((_ name) (define-syntax name (syntax-rules () ((_ x (... ...)) (list x (... ...))))))))
(define-lister lister)
(define-syntax dots
  (syntax-rules etc () ((_ x etc) '(x etc ...))))

(show (let ((held 1) (other 2)) (swap! held other) (list held other))
      (ends 1 2 3 4 . 5) (table #(a 1 2) #(b) #(c 3)) (arrow 1 to 2) (let ((to 0)) (arrow 1 to 2))
      (lister 1 2) (dots 1 2)
      (let ((x 'outer))
        (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 'inner)) (m))))
      (letrec-syntax ((any (syntax-rules ()
                            ((_) #f)
                            ((_ a b ...) (let ((t a)) (if t t (any b ...)))))))
        (let ((t 7)) (any #f t)))
      (eval '(let-syntax ((m (syntax-rules () ((_ x) (syntax-error "no" x))))) (lambda () (m 1)))
            (environment '(scheme base))))
