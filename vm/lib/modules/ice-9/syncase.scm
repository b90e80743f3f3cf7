;;; The names that syntax-case had before Guile 2.

(define-module (ice-9 syncase)
  #:re-export ((datum->syntax . datum->syntax-object)
               (syntax->datum . syntax-object->datum)
               (macroexpand . sc-expand)))
