;;; Modules that are loaded when one of their names is first mentioned.
;;;
;;; An autoloaded name may turn out to be a macro, so until its module is loaded it is bound to a
;;; stand-in: a macro that loads the module and then gives way. The real variables take the place
;;; of the stand-ins as soon as anyone has loaded the module, and until then all who wait for a name
;;; share one stand-in. So a macro's literal matches an autoloaded name whoever is first to use it.

;; From the name of a module to an atomic box of the interfaces that have stand-ins for it.
(define $autoloads (make-hash-table))

(define (module-autoload! module . specifications)
  "SPECIFICATIONS alternate between the name of a module and a list of names to take from it."
  (let next ((rest (if (= (length specifications) 1) (car specifications) specifications)))
    (unless (null? rest)
      (module-use! module (make-autoload-interface module (car rest) (cadr rest)))
      (next (cddr rest)))))

(define (make-autoload-interface module source names)
  (let ((interface ($make-module))
        (waiting ($change-registry! $autoloads source (make-atomic-box '()) #f)))
    (define (stand-in name)
      (or (or-map (lambda (other)
                    (let ((variable (module-local-variable other name)))
                      (and variable ($stand-in? variable) variable)))
                  (atomic-box-ref waiting))
          ($make-stand-in (cons source name) ($autoloading-macro source name))))
    (set-module-name! interface source)
    (set-module-kind! interface 'autoload)
    (for-each (lambda (name) (module-add! interface name (stand-in name))) names)
    ($update-atomic-box! waiting (lambda (others) (cons interface others)))
    (when ($module-loaded? source)
      ($public-interface source))
    interface))

;; If SOURCE cannot be loaded yet, the use is taken for that of a variable, and tries again when
;; it runs.
(define ($autoloading-macro source name)
  (define (fetch)
    (catch #t
      (lambda () ($exported-variable ($public-interface source) name))
      (lambda (key . arguments)
        (let ((cause (call-with-output-string
                      (lambda (port) (print-exception port #f key arguments)))))
          (scm-error 'unbound-variable #f "Unbound variable: ~S, which failed to autoload: ~A"
                     (list name (string-trim-right cause)) #f)))))
  (define (transform form)
    (if ($try-autoload source name)
        form
        (syntax-case form (set!)
          ((set! _ value) #`(variable-set! (#,fetch) value))
          ((_ argument ...) #`((variable-ref (#,fetch)) argument ...))
          (_ #`(variable-ref (#,fetch))))))
  (make-syntax-transformer name 'macro (make-variable-transformer transform)))

;; The variable that the module called SOURCE exports as NAME, or #f.
(define ($try-autoload source name)
  (false-if-exception (module-variable ($public-interface source) name)))

;; Gives the interfaces in the box WAITING the variables of PUBLIC. A module that is half made may
;; not export them all yet, so an interface waits until it has no stand-in left.
(define ($settle-autoloads! waiting public)
  (define (settle! interface name)
    (let ((variable (module-variable public name)))
      (when variable
        (module-add! interface name variable)
        (when ($replacement? public name)
          ($add-replacement! interface name)))
      variable))
  (define (settle-all! interface)
    (and-map identity
             (module-map (lambda (name variable)
                           (or (not ($stand-in? variable)) (settle! interface name)))
                         interface)))
  (let ((settled (filter settle-all! (atomic-box-ref waiting))))
    ($update-atomic-box! waiting
                         (lambda (all) (filter (lambda (it) (not (memq it settled))) all)))))
