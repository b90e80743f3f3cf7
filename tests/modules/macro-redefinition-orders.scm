;;; A form that is expanded sees the macro or the procedure that its name means at that moment.
;; not expanded: it evaluates in modules of its own
(include "../check.scm")

(define (library . forms)
  (let ((module (make-fresh-user-module)))
    (for-each (lambda (form) (eval form module)) forms)
    (module-export! module '(it))
    (module-public-interface module)))

(define steps
  `((import-macro . ,(library '(define-syntax-rule (it) 'import-macro)))
    (import-procedure . ,(library '(define (it) 'import-procedure)))
    (define-macro define-syntax-rule (it) 'define-macro)
    (define-procedure define (it) 'define-procedure)))

(define (after . order)
  (let ((program (make-fresh-user-module)))
    (map-in-order (lambda (name)
                    (let ((step (assq-ref steps name)))
                      (if (module? step) (module-use! program step) (eval step program))
                      (eval '(it) program)))
                  order)))

(for-each (lambda (first)
            (for-each (lambda (second)
                        (check (list (car first) (car second)) (after (car first) (car second))))
                      (delq first steps)))
          steps)
