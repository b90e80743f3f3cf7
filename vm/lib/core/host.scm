;;; What a program that embeds Sleight calls. The other half is in src/api.

(define ($make-user-module! module)
  (let ((interface ($make-module))
        (name '(guile-user)))
    (set-module-name! module name)
    (set-module-name! interface name)
    ($set-module-properties! interface (list (cons 'kind 'interface)))
    ($set-module-properties! module (list (cons 'interface interface)))
    (set-module-uses! module (list ($root-module)))
    ($register-module! name module)))

(define ($module-for-host name)
  (let ((module (resolve-module name)))
    (unless (module-public-interface module)
      (set-module-kind! module #f)
      (beautify-user-module! module))
    module))

(define ($export-for-host module name)
  (module-export! module (list name)))

(define ($evaluate-for-host text name file? module)
  (let ((source ($string-source text name)))
    (with-fluid* $module-fluid module
      (lambda ()
        (if file?
            (with-fluid* $file-being-loaded name (lambda () ($evaluate-source source $file-mode)))
            ($evaluate-source source 'eval))))))

(define ($print-for-host value write?)
  (call-with-output-string (lambda (port) ((if write? write display) value port))))

;;; Modules.

(define ($prepend-load-path! folders)
  (set! %load-path (append folders %load-path)))

;; From the path of a module to a pair of a file name and a text, or to #f.
(define $host-loader #f)

(define ($set-host-loader! loader)
  (set! $host-loader loader))

(define ($host-module-source path)
  (let ((found (and $host-loader ($host-loader path))))
    (and found ($string-source (cdr found) (car found)))))

;;; Macros.

(define ($expand-for-host text module)
  (let* ((source ($string-source text "<string>"))
         (form ($read-form source)))
    (when (or (eof-object? form) (not (eof-object? ($read-form source))))
      (scm-error 'read-error #f "Expected exactly one form in ~S" (list text) #f))
    (with-fluid* $module-fluid module (lambda () ($unparse (macroexpand form))))))

;; TRANSFORM returns its output and #f, or #f and a complaint. The bare symbols of the output are
;; made to look as if they came from a template in MODULE.
(define ($make-host-macro name transform module)
  (define template (eval (list #'syntax name) module))
  (define (transformer form)
    (call-with-values (lambda () (transform form))
      (lambda (output complaint)
        (cond (complaint (syntax-violation name complaint form))
              ((syntax? output) output)
              (else (datum->syntax template output))))))
  (set-procedure-property! transformer 'documentation (procedure-documentation transform))
  (make-syntax-transformer name 'macro transformer))

;;; Errors.

;; What a host function raised last: the exception, the host's error, and the origin of the call.
(define $host-fault (make-thread-local-fluid #f))

(define ($raise-for-host exception carrier origin)
  (with-fluid* $host-fault (list exception carrier origin)
    (lambda () (raise-exception exception))))

(define ($throw-for-host key who message carrier origin)
  ($raise-for-host (make-exception-from-throw key (list who "~A" (list message) #f))
                   carrier
                   origin))

;; CALL is a list of the host's handler, a procedure and its arguments.
(define ($call-handled call)
  (with-exception-handler (car call) (lambda () (apply (cadr call) (cddr call)))))

(define $calls-for-host 64)

;; Notes where EXCEPTION was raised, unwinds to the host's call, and has that return a failure.
(define ($fail-to-host exception)
  (let* ((sites ($continuation-sites (call/cc identity) $calls-for-host))
         (from-host (let ((fault (fluid-ref $host-fault)))
                      (and fault (eq? (car fault) exception) fault)))
         (from-engine (fluid-ref $latest-fault))
         (origin (cond ((and from-host ($locate (caddr from-host))) (caddr from-host))
                       ((and (eq? (car from-engine) (exception-args exception))
                             ($locate (cdr from-engine)))
                        (cdr from-engine))
                       (else (and (pair? sites) (cdar sites))))))
    (let search ((extent ($nearest-handler ($current-extent))))
      (if (eq? ($extent-detail extent) $host-handler)
          ($unwind-and-apply extent $describe-failure
                             (list exception origin sites (and from-host (cadr from-host))))
          (search ($nearest-handler ($extent-parent extent)))))))

(define ($describe-failure exception origin sites carrier)
  (let ((key (exception-kind exception))
        (arguments (exception-args exception)))
    ($make-failure exception
                   key
                   (call-with-output-string (lambda (port) (print-exception port #f key arguments)))
                   (and (eq? key 'quit) ($exit-status arguments))
                   origin
                   sites
                   carrier)))
