;;; Finding modules by name, and the forms that define and import them.

;; From names to modules.
(define $modules
  (let ((table (make-hash-table)))
    (hash-set! table '(guile) ($root-module))
    (hash-set! table '(sleight core) ($core-module))
    table))

;; Threads may read the registry at any time, but take turns to change it.
(define ($register-module! name module)
  ($change-registry! $modules name module #t))

(define ($unregister-module! name)
  ($change-registry! $modules name #f #t))

;; Whether the source being loaded is one of Sleight's own.
(define $loading-bundled? (make-fluid #f))

(define ($module-path name)
  (string-join (map (lambda (part) (if (number? part) (number->string part) (symbol->string part)))
                    name)
               "/"))

(define ($load-module name)
  (define (load-with bundled? thunk)
    (let ((loaded? #f))
      (dynamic-wind
        (lambda () #f)
        (lambda ()
          (with-fluids (($loading-bundled? bundled?)
                        ($file-being-loaded #f)
                        (current-reader #f)
                        ($module-fluid (make-fresh-user-module)))
            (thunk))
          (set! loaded? #t))
        ;; A half-made module would stop a later import from trying again.
        ($release (lambda () (unless loaded? ($unregister-module! name)))))))
  (let ((path ($module-path name)))
    (cond (($bundled-source (string-append path ".scm"))
           => (lambda (source) (load-with #t (lambda () ($evaluate-source source 'file)))))
          (($host-module-source path)
           => (lambda (source) (load-with #f (lambda () ($evaluate-source source $file-mode)))))
          ((%search-load-path path)
           => (lambda (file) (load-with #f (lambda () ($load-named-file file $file-mode))))))))

(define* (resolve-module name #:optional (autoload? #t) version #:key (ensure #t))
  (when autoload?
    ($ensure-loaded name))
  (or (hash-ref $modules name)
      (and ensure
           (let ((module ($make-module)))
             (set-module-name! module name)
             (set-module-kind! module 'directory)
             ($change-registry! $modules name module #f)))))

(define (reload-module module)
  (let ((name (or (module-filename module) (error "unknown file name for module" module))))
    (save-module-excursion (lambda () ($load-named-file ($source-file name) $file-mode)))
    module))

(define ($public-interface name)
  (let* ((module (resolve-module name #:ensure #f))
         (public (and module (module-public-interface module)))
         (waiting (hash-ref $autoloads name)))
    (unless public
      (scm-error 'misc-error #f
                 "no code for module ~S: ~A is not bundled, nor in the load path ~S"
                 (list name (string-append ($module-path name) ".scm") %load-path)
                 #f))
    (when waiting
      ($settle-autoloads! waiting public))
    public))

(define* ($exported-variable interface name #:optional (key 'unbound-variable))
  (or (module-variable interface name)
      (scm-error key #f "no binding `~A' in module ~A" (list name ($module-name interface)) #f)))

;; An interface with part of PUBLIC. ENTRIES are pairs of a name there and the name that it gets.
(define ($custom-interface public entries)
  (let ((custom ($make-module)))
    (set-module-name! custom ($module-name public))
    (set-module-kind! custom 'custom-interface)
    (for-each (lambda (entry)
                (module-add! custom (cdr entry) ($exported-variable public (car entry)))
                (when ($replacement? public (car entry))
                  ($add-replacement! custom (cdr entry))))
              entries)
    custom))

(define* (resolve-interface name #:key select (hide '()) prefix renamer version)
  (let ((public ($public-interface name)))
    (if (or select renamer prefix (pair? hide))
        ($select-from public select hide
                      (or renamer (if prefix (symbol-prefix-proc prefix) identity)))
        public)))

(define ($select-from public select hide rename)
  (define (inside entry) (if (pair? entry) (car entry) entry))
  (define (outside entry) (rename (if (pair? entry) (cdr entry) entry)))
  (for-each (lambda (name) ($exported-variable public name 'misc-error)) hide)
  ($custom-interface public
                     (map (lambda (entry) (cons (inside entry) (outside entry)))
                          (filter (lambda (entry) (not (memq (inside entry) hide)))
                                  (or select ($exported-names public))))))

(define ($exported-names interface)
  (append-map (lambda (module) (module-map (lambda (name variable) name) module))
               ($with-imports interface)))

;; Has the current module export all that it imports from the module called NAME.
(define ($re-export-all! name)
  (module-re-export! (current-module) ($exported-names (resolve-interface name))))

;; Guile also takes :export for #:export in these forms.
(define ($as-keyword option)
  (if (and (symbol? option) (string-prefix? ":" (symbol->string option)))
      (symbol->keyword (string->symbol (substring (symbol->string option) 1)))
      option))

(define (kw-arg-ref arguments keyword)
  (let ((tail (memq keyword arguments)))
    (and tail (pair? (cdr tail)) (cadr tail))))

;; Turns (NAME ...) or ((NAME ...) OPTION VALUE ...) into resolve-interface's arguments.
(define ($interface-arguments specification)
  (define (options rest)
    (cond ((null? rest) '())
          ((not (pair? (cdr rest))) (syntax-violation #f "bad import option" specification))
          (else (let ((keyword ($as-keyword (car rest))))
                  (cons* keyword
                         (if (eq? keyword #:renamer) (primitive-eval (cadr rest)) (cadr rest))
                         (options (cddr rest)))))))
  (cond ((not (and (pair? specification) (list? specification)))
         (syntax-violation #f "bad module name" specification))
        ((pair? (car specification)) (cons (car specification) (options (cdr specification))))
        (else (list specification))))

(define (process-use-modules specifications)
  (module-use-interfaces! (current-module)
                          (map (lambda (arguments) (apply resolve-interface arguments))
                               specifications)))

(define-syntax-rule (use-modules specification ...)
  (eval-when (expand load eval)
    (process-use-modules (map $interface-arguments '(specification ...)))))

(define* (define-module* name #:key filename pure version (imports '()) (exports '())
                         (replacements '()) (re-exports '()) (re-export-replacements '())
                         (autoloads '()) #:allow-other-keys)
  (let ((module (resolve-module name #f)))
    (cond ((fluid-ref $loading-bundled?)
           ($mark-module-bundled! module)
           ;; What it exports under another name can be found in it too, as @@ expects.
           (module-use! module (make-module 0 (list ($ensure-interface! module))))
           (module-use! module ($core-module))
           (module-re-export! module ($declared-exports name)))
          (else (beautify-user-module! module)))
    (when pure (purify-module! module))
    (when filename (set-module-filename! module filename))
    (when version
      (set-module-version! module version)
      (set-module-version! (module-public-interface module) version))
    ;; Exports come first, so that modules which import each other see them.
    (module-export! module exports)
    (module-replace! module replacements)
    (module-use-interfaces! module
                            (map (lambda (arguments) (apply resolve-interface arguments)) imports))
    (when (pair? autoloads) (apply module-autoload! module autoloads))
    (module-re-export! module re-exports)
    (module-re-export! module re-export-replacements #:replace? #t)
    module))

;; Turns the options of a define-module form into the arguments of define-module*.
(define ($module-options form)
  (let parse ((rest (cddr form)) (lists '()) (others '()))
    (define (value count)
      (if (and (list? rest) (> (length rest) count))
          (list-ref rest count)
          (syntax-violation 'define-module "an option lacks its value" form (car rest))))
    (define (extend keyword items count)
      (parse (list-tail rest (+ count 1))
             (assq-set! lists keyword (append (or (assq-ref lists keyword) '()) items))
             others))
    (if (null? rest)
        (apply append others (map (lambda (entry) (list (car entry) (cdr entry))) lists))
        (case ($as-keyword (car rest))
          ((#:use-module #:use-syntax)
           (extend #:imports (list ($interface-arguments (value 1))) 1))
          ((#:autoload) (extend #:autoloads (list (value 1) (value 2)) 2))
          ((#:export #:export-syntax) (extend #:exports (value 1) 1))
          ((#:replace #:replace-syntax) (extend #:replacements (value 1) 1))
          ((#:re-export #:re-export-syntax) (extend #:re-exports (value 1) 1))
          ((#:re-export-and-replace) (extend #:re-export-replacements (value 1) 1))
          ((#:pure) (parse (cdr rest) lists (cons* #:pure #t others)))
          ((#:no-backtrace) (parse (cdr rest) lists others))
          ((#:version #:filename #:duplicates #:declarative?)
           (parse (cddr rest) lists (cons* ($as-keyword (car rest)) (value 1) others)))
          (else (syntax-violation 'define-module "unknown option" form (car rest)))))))

(define ($enter-module form)
  (let ((module (apply define-module* (cadr form) #:filename (fluid-ref $file-being-loaded)
                       ($module-options form))))
    (set-current-module module)
    module))

(define-syntax-rule (define-module (name ...) option ...)
  (eval-when (expand load eval)
    ($enter-module '(define-module (name ...) option ...))))

(define-syntax-rule (export name ...)
  (eval-when (expand load eval)
    (module-export! (current-module) '(name ...))))

(define-syntax-rule (export! name ...)
  (eval-when (expand load eval)
    (module-replace! (current-module) '(name ...))))

(define-syntax-rule (re-export name ...)
  (eval-when (expand load eval)
    (module-re-export! (current-module) '(name ...))))

(define-syntax-rule (export-syntax name ...)
  (export name ...))

(define-syntax-rule (re-export-syntax name ...)
  (re-export name ...))

(define-syntax $export-defined
  (syntax-rules ()
    ((_ (head . parameters)) ($export-defined head))
    ((_ name) (export name))))

(define-syntax-rule (define-public target body ...)
  (begin (define target body ...)
         ($export-defined target)))

(define-syntax-rule (define-private target body ...)
  (define target body ...))

(define (use-srfis numbers)
  (process-use-modules (map (lambda (number) `((srfi ,($srfi-name number)))) numbers)))

(define-syntax-rule (define-once name value)
  (define name
    (if (module-locally-bound? (current-module) 'name) name value)))
