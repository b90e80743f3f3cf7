;;; Expanding and evaluating.

(define $expansion-fluid ($standard-fluid 'expansion))

;; A procedure that a tool has put in the place of $expand, or #f.
(define $expander-stand-in (make-fluid #f))

;; The expander never calls Scheme. It asks for a call, as (SUSPENDED PROCEDURE . ARGUMENTS), and is
;; resumed with the result, so a transformer is an ordinary call, and collections go on meanwhile.
(define ($expand form mode)
  (define (serve step)
    (fluid-set! $expansion-fluid (car step))
    (let ((next ($resume-expansion (car step) ($answer (cadr step) (cddr step)))))
      (if (pair? next) (serve next) next)))
  (let ((step (if (fluid-ref $expander-stand-in)
                  ((fluid-ref $expander-stand-in) form mode)
                  ($begin-expansion form mode))))
    (if (pair? step)
        (with-fluid* $expansion-fluid #f (lambda () (serve step)))
        step)))

(define ($answer procedure arguments)
  (call-with-values (lambda () (apply procedure arguments))
    (lambda results (if (pair? results) (car results) *unspecified*))))

(define (macroexpand form . options)
  ($expand form 'expand))

(define (primitive-eval form)
  ($evaluate ($expand form 'eval)))

(define (eval form module)
  (unless (module? module)
    ($expected 'eval "module" module))
  ($rebind with-fluid* $module-fluid module (lambda () (primitive-eval form))))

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
