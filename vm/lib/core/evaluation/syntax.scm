;;; Macros for writing macros, and the Scheme side of macro objects.

(define-syntax identifier-syntax
  (lambda (form)
    "A transformer that replaces an identifier, and in the two-clause form also a set! of it."
    (syntax-case form (set!)
      ((_ replacement)
       #'(lambda (use)
           #((macro-type . identifier-syntax))
           (syntax-case use ()
             ((_ . operands) #'(replacement . operands))
             (_ #'replacement))))
      ((_ (name reference) ((set! target value) assignment))
       (and (identifier? #'name) (identifier? #'target))
       #'(make-variable-transformer
          (lambda (use)
            (syntax-case use (set!)
              ((set! target value) #'assignment)
              ((name . operands) #'(reference . operands))
              (name #'reference))))))))

(define-syntax define-inlinable
  (lambda (form)
    "Defines a procedure whose calls are replaced by its body."
    (syntax-case form ()
      ((_ (name formal ...) body0 body ...)
       (with-syntax ((procedure (datum->syntax #'name ($inlinable-name (syntax->datum #'name))))
                     ((operand ...) (generate-temporaries #'(formal ...)))
                     (value ($inlinable-value #'(lambda (formal ...) body0 body ...))))
         #'(begin
             (define-syntax-parameter name
               (lambda (use)
                 (syntax-case use ()
                   ((_ operand ...)
                    #'((syntax-parameterize ((name (identifier-syntax procedure)))
                         (lambda (formal ...) body0 body ...))
                       operand ...))
                   ((_ . others) (syntax-violation 'name "Wrong number of arguments" use))
                   (_ #'procedure))))
             (define procedure
               (syntax-parameterize ((name (identifier-syntax procedure)))
                 (let ((name value)) name)))))))))

;; The body is a template where it is inlined, so its ellipses are escaped. One that has any must be
;; a template here too. Others are left as they are, and so keep their positions for errors.
(define ($inlinable-value procedure)
  (define (has-ellipsis? form)
    (syntax-case form ()
      ((first . rest) (or (has-ellipsis? #'first) (has-ellipsis? #'rest)))
      (#(element ...) (has-ellipsis? #'(element ...)))
      (_ (and (identifier? form) (free-identifier=? form #'(... ...))))))
  (if (has-ellipsis? procedure)
      #`(let-syntax ((unescaped (syntax-rules () ((_) #,procedure)))) (unescaped))
      procedure))

(define ($inlinable-name name)
  (string->symbol (string-append "% " (symbol->string name) "-procedure")))

(define-syntax-rule (defmacro-public name formals body0 body ...)
  "Defines a Lisp-style macro and exports it."
  (begin
    (defmacro name formals body0 body ...)
    (export name)))

(define-syntax-rule (use-syntax module ...)
  "Imports modules, as use-modules does."
  (use-modules module ...))

;; For FORM, a set! of KEYWORD, whose transformer make-variable-transformer did not make.
(define ($expect-variable-transformer transformer form keyword)
  (unless (and (procedure? transformer) (procedure-property transformer 'variable-transformer))
    (syntax-violation 'set! "not a variable transformer" form keyword)))

;;; The transformers that macro-transformer gives for macros that the expander runs by itself.

(define ($run-lisp-macro procedure form)
  (datum->syntax form (apply procedure (cdr (syntax->datum form)))))

(define ($run-built-in-macro name form)
  (syntax-case form ()
    ((_ . operands) (cons (datum->syntax #'core name) #'operands))))

(define ($documented procedure text)
  (let ((transformer (lambda operands (apply procedure operands))))
    (set-procedure-property! transformer 'documentation text)
    transformer))

;;; Environments.

(define (local-eval form environment)
  "Evaluates FORM in ENVIRONMENT, which may also be a module."
  (cond (($environment? environment)
         (eval ($enclose form environment) ($environment-module environment)))
        ((null? environment) (primitive-eval form))
        (else (eval form environment))))

;;; The older flavours.

;; What a use of procedure->syntax or procedure->macro does each time it is evaluated. KEYWORD is
;; what its name holds by then. SITE is a list of the form as syntax and as data, and gains the
;; expansion if the name has become a memoizing macro.
(define ($run-macro keyword site environment)
  (define (transform) ((macro-transformer keyword) (cadr site) environment))
  (if (pair? (cddr site))
      (local-eval (caddr site) environment)
      (case ($legacy-macro-type keyword)
        ((syntax) (transform))
        ((macro) (local-eval (transform) environment))
        ((macro!)
         (set-cdr! (cdr site) (list (transform)))
         (local-eval (caddr site) environment))
        (else (local-eval (car site) environment)))))

;; From a lambda to a list of how many missed macro uses it had when it was last revised, its free
;; variables, and a procedure from their accessors to the revised procedure.
(define $revisions (make-weak-key-hash-table))

;; What a call of CLOSURE does if USES of its calls have turned out to be uses of macros.
(define ($call-revised closure uses arguments)
  (define (revise!)
    (let* ((variables ($closure-variables closure))
           (maker (primitive-eval ($revision closure (list->vector variables))))
           (revision (list uses variables maker)))
      (hashq-set! $revisions ($closure-lambda closure) revision)
      revision))
  (let* ((known (hashq-ref $revisions ($closure-lambda closure)))
         (revision (if (and known (>= (car known) uses)) known (revise!)))
         (accessors (map (lambda (it) ($variable-accessor closure it)) (cadr revision))))
    (apply (apply (caddr revision) accessors) arguments)))
