;;; Optional and keyword arguments in rest lists and in Lisp-style macros.

(define-module (ice-9 optargs)
  #:re-export (lambda* define* ($bound? . bound?))
  #:export (let-optional let-optional* let-keywords let-keywords*
            define*-public defmacro* defmacro*-public))

;; Each form is a call of a lambda*, whose defaults see the parameters before them. To bind in
;; parallel, the defaults are first made into thunks, outside the parameters' scope.
(define-syntax with-outer-defaults
  (syntax-rules ()
    ((_ () (binding ...) (next operand ...))
     (next (binding ...) operand ...))
    ((_ ((name default) . more) (binding ...) continuation)
     (let ((thunk (lambda () default)))
       (with-outer-defaults more (binding ... (name (thunk))) continuation)))
    ((_ (name . more) (binding ...) continuation)
     (with-outer-defaults more (binding ... name) continuation))))

(define-syntax bind-optional
  (lambda (form)
    (syntax-case form ()
      ((_ (binding ...) arguments body ...)
       (identifier? #'arguments)
       #'(apply (lambda* (#:optional binding ... #:rest arguments) (let () body ...)) arguments))
      ((_ (binding ...) arguments body ...)
       #'(apply (lambda* (#:optional binding ... #:rest left) (let () body ...)) arguments)))))

(define-syntax bind-keywords
  (syntax-rules ()
    ((_ (binding ...) arguments #f body ...)
     (apply (lambda* (#:key binding ...) (let () body ...)) arguments))
    ((_ (binding ...) arguments #t body ...)
     (apply (lambda* (#:key binding ... #:allow-other-keys) (let () body ...)) arguments))
    ((_ bindings arguments allow-other-keys? body ...)
     (if allow-other-keys?
         (bind-keywords bindings arguments #t body ...)
         (bind-keywords bindings arguments #f body ...)))))

(define-syntax-rule (let-optional* arguments (binding ...) body0 body ...)
  "Binds names in turn to the first ARGUMENTS, which, if it is a variable, keeps the rest."
  (bind-optional (binding ...) arguments body0 body ...))

(define-syntax-rule (let-optional arguments (binding ...) body0 body ...)
  "As let-optional*, but no default sees the names."
  (with-outer-defaults (binding ...) () (bind-optional arguments body0 body ...)))

(define-syntax-rule (let-keywords* arguments allow-other-keys? (binding ...) body0 body ...)
  "Binds names in turn to what follows their keywords in ARGUMENTS."
  (bind-keywords (binding ...) arguments allow-other-keys? body0 body ...))

(define-syntax-rule (let-keywords arguments allow-other-keys? (binding ...) body0 body ...)
  "As let-keywords*, but no default sees the names."
  (with-outer-defaults (binding ...) () (bind-keywords arguments allow-other-keys? body0 body ...)))

(define-syntax export-defined
  (syntax-rules ()
    ((_ (head . formals)) (export-defined head))
    ((_ name) (export name))))

(define-syntax-rule (define*-public target body ...)
  "As define*, and exports the name."
  (begin
    (define* target body ...)
    (export-defined target)))

(define-syntax-rule (defmacro* name formals body0 body ...)
  "As defmacro, with the formals of lambda*."
  (define-macro name (lambda* formals body0 body ...)))

(define-syntax-rule (defmacro*-public name formals body0 body ...)
  "As defmacro*, and exports the name."
  (begin
    (defmacro* name formals body0 body ...)
    (export name)))
