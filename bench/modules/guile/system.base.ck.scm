(use-modules (system base ck))
(include "../show.scm")

(define-syntax c-cons (syntax-rules (quote) ((_ s 'a 'b) (ck s '(a . b)))))
(define-syntax c-quote (syntax-rules (quote) ((_ s 'a) (ck s ''a))))
(define-syntax c-append
  (syntax-rules (quote)
    ((_ s '() 'b) (ck s 'b))
    ((_ s '(a . more) 'b) (ck s (c-cons 'a (c-append 'more 'b))))))
(show (ck () (c-quote (c-append '(1 2) (c-append '(3) '(4 5))))))
