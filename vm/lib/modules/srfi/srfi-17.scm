;;; SRFI 17: set! on the standard accessors.

(define-module (srfi srfi-17)
  #:export (getter-with-setter)
  #:re-export-and-replace (setter)
  #:replace (car cdr caar cadr cdar cddr
             caaar caadr cadar caddr cdaar cdadr cddar cdddr
             caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
             cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr
             string-ref vector-ref))

(define getter-with-setter make-procedure-with-setter)

(define (standard name)
  (module-ref the-root-module name))

;; Each NAME reads the pair that INNER gives, and assigns it with STORE!.
(define-syntax-rule (define-accessors store! (name inner) ...)
  (begin
    (define name
      (let ((pair-of (standard 'inner)))
        (getter-with-setter (standard 'name) (lambda (x value) (store! (pair-of x) value)))))
    ...))

(define-accessors set-car!
  (caar car) (cadr cdr)
  (caaar caar) (caadr cadr) (cadar cdar) (caddr cddr)
  (caaaar caaar) (caaadr caadr) (caadar cadar) (caaddr caddr)
  (cadaar cdaar) (cadadr cdadr) (caddar cddar) (cadddr cdddr))

(define-accessors set-cdr!
  (cdar car) (cddr cdr)
  (cdaar caar) (cdadr cadr) (cddar cdar) (cdddr cddr)
  (cdaaar caaar) (cdaadr caadr) (cdadar cadar) (cdaddr caddr)
  (cddaar cdaar) (cddadr cdadr) (cdddar cddar) (cddddr cdddr))

(define car (getter-with-setter (standard 'car) set-car!))
(define cdr (getter-with-setter (standard 'cdr) set-cdr!))
(define string-ref (getter-with-setter (standard 'string-ref) string-set!))
(define vector-ref (getter-with-setter (standard 'vector-ref) vector-set!))
