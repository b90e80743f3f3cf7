;;; Modules as objects. The engine knows a module's variables and imports; the rest is here.

(define $module-fluid ($standard-fluid 'module))

(define (set-current-module module)
  (unless (module? module)
    ($expected 'set-current-module "module" module))
  (let ((previous (current-module)))
    (fluid-set! $module-fluid module)
    previous))

(define (save-module-excursion thunk)
  (with-fluid* $module-fluid (current-module) thunk))

(define ($module-property module key)
  (assq-ref ($module-properties module) key))

(define ($set-module-property! module key value)
  ($set-module-properties! module (assq-set! ($module-properties module) key value)))

(define (module-kind module) ($module-property module 'kind))
(define (set-module-kind! module kind) ($set-module-property! module 'kind kind))
(define (module-filename module) ($module-property module 'filename))
(define (set-module-filename! module name) ($set-module-property! module 'filename name))
(define (module-version module) ($module-property module 'version))
(define (set-module-version! module version) ($set-module-property! module 'version version))

;; The two modules of the core library export all they have.
(define (module-public-interface module)
  (if (or (eq? module ($root-module)) (eq? module ($core-module)))
      module
      ($module-property module 'interface)))

(define (set-module-public-interface! module interface)
  ($set-module-property! module 'interface interface))

(define the-root-module ($root-module))
(define the-scm-module ($root-module))

(define* (make-module #:optional size (uses '()) binder)
  (when binder
    (error "make-module: binders are not supported" binder))
  (let ((module ($make-module)))
    (set-module-uses! module uses)
    module))

(define ($ensure-interface! module)
  (or (module-public-interface module)
      (let ((interface ($make-module)))
        (set-module-name! interface ($module-name module))
        (set-module-kind! interface 'interface)
        (set-module-public-interface! module interface)
        interface)))

(define (beautify-user-module! module)
  ($ensure-interface! module)
  (unless (or (eq? module ($root-module)) (memq ($root-module) (module-uses module)))
    (set-module-uses! module (cons ($root-module) (module-uses module)))))

(define (purify-module! module)
  (set-module-uses! module (delq ($core-module) (delq ($root-module) (module-uses module)))))

(define (make-fresh-user-module)
  (let ((module ($make-module)))
    (beautify-user-module! module)
    module))

;; A module stays out of the registry, and so can be collected, until it needs a name.
(define (module-name module)
  (or ($module-name module)
      (let ((name (list (gensym))))
        (set-module-name! module name)
        (let ((interface (module-public-interface module)))
          (when (and interface (not ($module-name interface)))
            (set-module-name! interface name)))
        ($register-module! name module)
        name)))

(define (module-use! module interface)
  (module-use-interfaces! module (list interface)))

(define (module-ref module name . default)
  (let ((variable (module-variable module name)))
    (cond ((and variable (variable-bound? variable)) (variable-ref variable))
          ((pair? default) (car default))
          (else (scm-error 'misc-error #f "No variable named ~S in ~S" (list name module) #f)))))

(define (module-set! module name value)
  (variable-set! (or (module-variable module name)
                     (scm-error 'misc-error #f "No variable named ~S in ~S" (list name module) #f))
                 value))

(define (module-bound? module name)
  (let ((variable (module-variable module name)))
    (and variable (variable-bound? variable))))

(define (module-defined? module name)
  (module-bound? module name))

(define (module-locally-bound? module name)
  (let ((variable (module-local-variable module name)))
    (and variable (variable-bound? variable))))

(define (module-symbol-interned? module name)
  (variable? (module-variable module name)))

(define (module-symbol-locally-interned? module name)
  (variable? (module-local-variable module name)))

(define* (defined? name #:optional (where (current-module)))
  (cond (($environment? where)
         (or ($environment-binds? where name)
             (module-bound? ($environment-module where) name)))
        (else (module-bound? (if (null? where) (current-module) where) name))))

(define (define! name value)
  (module-define! (current-module) name value))

(define (module-map procedure module)
  (hash-map->list procedure (module-obarray module)))

(define (module-for-each procedure module)
  (for-each (lambda (entry) (procedure (car entry) (cdr entry))) (module-map cons module)))

(define (module-clear! module)
  (module-for-each (lambda (name variable) (module-remove! module name)) module))

(define (module-search procedure module name)
  (or (procedure module name)
      (or-map (lambda (interface) (module-search procedure interface name)) (module-uses module))))

(define (module-symbol-binding module name . default)
  (apply module-ref module name default))

(define (module-symbol-local-binding module name . default)
  (cond ((module-locally-bound? module name) (module-ref module name))
        ((pair? default) (car default))
        (else (error "Locally unbound variable." name))))

(define* (module-gensym #:optional (prefix " mg") module)
  (gensym prefix))

(define (module-reverse-lookup module variable)
  "The name that VARIABLE has in MODULE or in what that imports, or #f."
  (unless (variable? variable)
    ($expected 'module-reverse-lookup "variable" variable))
  (or-map (lambda (module)
            (hash-fold (lambda (name other found) (if (eq? other variable) name found))
                       #f
                       (module-obarray module)))
          ($with-imports (or module ($root-module)))))

;; MODULE and all that it imports, the nearest first. An interface may import others, even in a
;; circle.
(define ($with-imports module)
  (let gather ((waiting (list module)) (seen '()))
    (cond ((null? waiting) (reverse seen))
          ((memq (car waiting) seen) (gather (cdr waiting) seen))
          (else (gather (append (cdr waiting) (module-uses (car waiting)))
                        (cons (car waiting) seen))))))

(define (module-import-interface module name)
  (let ((variable (module-variable module name)))
    (and variable
         (if (module-local-variable module name)
             module
             (or-map (lambda (interface)
                       (and (eq? (module-variable interface name) variable) interface))
                     (module-uses module))))))

;; Each of NAMES is a symbol, or a pair of the name inside and the name outside.
(define ($export! module names find-variable replace?)
  (let ((interface ($ensure-interface! module)))
    (for-each (lambda (name)
                (let ((inside (if (pair? name) (car name) name))
                      (outside (if (pair? name) (cdr name) name)))
                  (module-add! interface outside (find-variable module inside))
                  (when replace?
                    ($add-replacement! interface outside))))
              names)))

(define* (module-export! module names #:key replace?)
  ($export! module names module-ensure-local-variable! replace?))

(define (module-replace! module names)
  (module-export! module names #:replace? #t))

(define* (module-re-export! module names #:key replace?)
  ($export! module names
            (lambda (module name)
              (or (module-variable module name) (error "Undefined variable:" name)))
            replace?))

(define (module-export-all! module)
  "Exports every definition of MODULE, including those that it makes later."
  ($share-variables! ($ensure-interface! module) module))
