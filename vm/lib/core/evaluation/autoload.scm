;;; Modules that are loaded when one of their names is first mentioned.

;; SPECIFICATIONS alternate between the name of a module and a list of names to take from it.
(define (module-autoload! module specifications)
  (unless (null? specifications)
    (module-use! module (make-autoload-interface module (car specifications) (cadr specifications)))
    (module-autoload! module (cddr specifications))))

;; Any of NAMES may turn out to be a macro, so each begins as a macro that loads SOURCE and then
;; gives way to the real binding. If SOURCE cannot be loaded yet, the use tries again when it runs.
(define (make-autoload-interface module source names)
  (define interface ($make-module))
  (define failed? #f)
  (define (variable-of name)
    (let ((variable (module-variable (resolve-interface source #:select (list name)) name)))
      (unless (eq? variable (module-local-variable interface name))
        (module-add! interface name variable)
        ;; This makes MODULE look again at the names that it has already found.
        (set-module-uses! module (module-uses module)))
      variable))
  (define (stand-in name)
    (define (fetch)
      (catch #t
        (lambda () (variable-of name))
        (lambda (key . arguments)
          (let ((cause (call-with-output-string
                        (lambda (port) (print-exception port #f key arguments)))))
            (scm-error 'unbound-variable #f "Unbound variable: ~S, which failed to autoload: ~A"
                       (list name (string-trim-right cause)) #f)))))
    (make-variable-transformer
     (lambda (form)
       (set! failed? (or failed? (not (false-if-exception (fetch)))))
       (if failed?
           (syntax-case form (set!)
             ((set! _ value) #`(variable-set! (#,fetch) value))
             ((_ argument ...) #`((variable-ref (#,fetch)) argument ...))
             (_ #`(variable-ref (#,fetch))))
           form))))
  (set-module-name! interface source)
  (set-module-kind! interface 'autoload)
  (for-each (lambda (name)
              (module-define! interface name (make-syntax-transformer name 'macro (stand-in name)))
              ($set-module-property! module 'autoloads
                                     (acons name (lambda () (variable-of name))
                                            (or ($module-property module 'autoloads) '()))))
            names)
  interface)
