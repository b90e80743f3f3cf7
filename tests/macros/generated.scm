;;; Programs that the generator in bench/ showed to be delicate, made small.

(define-syntax-rule (arrow-rebound) (let ((=> 1)) (cond (#f 0) ('test => (lambda (x) x)))))
(write (procedure? (arrow-rebound)))
(newline)

(write (let ((if list)) (let loop ((n 0)) (case n ((0) (loop 1)) (else (if n 'a 'b))))))
(newline)
