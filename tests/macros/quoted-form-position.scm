;; A quoted list keeps its place in the file, which a syntax error from evaluating it gives.
(define-syntax refuse
  (lambda (form)
    (syntax-case form ()
      ((_ part) (syntax-violation 'refuse "no" form #'part)))))

(define program
  '(list 1
         (refuse (this part))))

(write (source-property program 'line))
(newline)

(catch 'syntax-error
  (lambda () (eval program (current-module)))
  (lambda (key who message place . _)
    (write (and place (list (assq-ref place 'line) (assq-ref place 'column))))
    (newline)))
;; not expanded: it prints its own positions
