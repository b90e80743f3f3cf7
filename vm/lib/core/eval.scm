;;; Expanding and evaluating.

(define $expansion-fluid ($standard-fluid 'expansion))

;; The expander never calls Scheme. It asks for a call, as (SUSPENDED PROCEDURE . ARGUMENTS), and is
;; resumed with the result, so transformers may capture continuations and expansion may be collected.
(define ($expand form mode)
  (let serve ((step ($begin-expansion form mode)))
    (if (pair? step)
        (serve ($resume-expansion
                (car step)
                (call-with-values
                    (lambda ()
                      (with-fluid* $expansion-fluid (car step)
                        (lambda () (apply (cadr step) (cddr step)))))
                  (lambda results
                    (if (pair? results) (car results) *unspecified*)))))
        step)))

(define (macroexpand form . options)
  ($expand form 'expand))

(define (primitive-eval form)
  ($evaluate ($expand form 'eval)))

(define (eval form module)
  (unless (module? module)
    ($wrong-type "eval" "module" module))
  (with-fluid* $module-fluid module (lambda () (primitive-eval form))))

(define ($evaluate-each parts)
  (if (null? (cdr parts))
      ($evaluate (car parts))
      (begin ($evaluate (car parts))
             ($evaluate-each (cdr parts)))))

(define (interaction-environment)
  (current-module))

(define* (eval-string text #:optional (module (current-module)))
  (with-fluid* $module-fluid module
    (lambda () ($evaluate-source ($string-source text #f) 'eval))))

(define (self-evaluating? value)
  (not (or (pair? value) (null? value) (symbol? value))))

(define *unspecified* (if #f #f))

(define (unspecified? value)
  (eq? value *unspecified*))
