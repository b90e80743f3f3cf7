;;; Random choices, made in the order that they are written in whatever order a system evaluates
;;; arguments.

;; Like quasiquote, but fills its holes from left to right.
(define-syntax form
  (syntax-rules (unquote unquote-splicing)
    ((_ (unquote hole)) hole)
    ((_ ((unquote-splicing hole) . rest)) (let ((items hole)) (append items (form rest))))
    ((_ (first . rest)) (let ((item (form first))) (cons item (form rest))))
    ((_ atom) 'atom)))

;; Evaluates one CHOICE, with odds in proportion to its WEIGHT. A weight of #f rules it out.
(define-syntax-rule (one-of (weight choice) ...)
  (choose (list (cons (or weight 0) (lambda () choice)) ...)))

(define (choose choices)
  (let loop ((choices choices) (roll (below (apply + (map car choices)))))
    (if (< roll (caar choices))
        ((cdar choices))
        (loop (cdr choices) (- roll (caar choices))))))
