;;; Macros for writing macros, and the Scheme side of macro objects.

(define-syntax identifier-syntax
  (lambda (form)
    "A transformer that replaces an identifier, and in the two-clause form also a set! of it."
    (syntax-case form (set!)
      ((_ replacement)
       #'(lambda (use)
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
                     ((operand ...) (generate-temporaries #'(formal ...))))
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
                 (let ((name (lambda (formal ...) body0 body ...))) name)))))))))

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

;; What a use of procedure->syntax or procedure->macro does each time it is evaluated.
(define ($run-macro macro form environment)
  (let ((result ((macro-transformer macro) form environment)))
    (if (eq? (macro-type macro) 'syntax)
        result
        (local-eval result environment))))
