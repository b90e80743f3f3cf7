;;; Evaluating the text of a program.

(define-module (ice-9 eval-string)
  #:replace ((eval-text . eval-string)))

(define* (eval-text text #:key (module (current-module)) file line column lang compile?)
  (define (padding count character)
    (make-string (or count 0) character))
  (let* ((placed (string-append (padding line #\newline) (padding column #\space) text))
         (source ($string-source placed file)))
    (with-fluid* $module-fluid module
      (lambda () ($evaluate-source source 'eval)))))
