;;; What programs can ask about the implementation.

;; Copies, because strings can be changed, even in a sandbox.
(define (version) (string-copy "3.0.8"))
(define (major-version) (string-copy "3"))
(define (minor-version) (string-copy "0"))
(define (micro-version) (string-copy "8"))
(define (effective-version) (string-copy "3.0"))

(define %host-type
  (let ((system (uname)))
    (string-append (utsname:machine system)
                   (if (string=? (utsname:sysname system) "Linux")
                       "-unknown-linux-gnu"
                       (string-append "-unknown-" (string-downcase (utsname:sysname system)))))))

;; Where a system's Guile keeps Scheme sources. Sleight looks there only if it is told to.
(define (%package-data-dir) "/usr/share/guile")
(define (%library-dir) (in-vicinity (%package-data-dir) (effective-version)))
(define (%global-site-dir) (in-vicinity (%package-data-dir) "site"))
(define (%site-dir) (in-vicinity (%global-site-dir) (effective-version)))

(define %cond-expand-features
  '(sleight guile guile-2 guile-2.2 guile-3 guile-3.0 r5rs r6rs r7rs exact-closed exact-complex
    ieee-float full-unicode ratios srfi-0 srfi-4 srfi-6 srfi-13 srfi-14 srfi-16 srfi-23 srfi-30
    srfi-39 srfi-46 srfi-55 srfi-61 srfi-62 srfi-87 srfi-105))

(define (cond-expand-provide module features)
  (let ((interface (module-public-interface module)))
    ($set-module-property! interface 'features
                           (append features (or ($module-property interface 'features) '())))))

;; Importing (srfi srfi-N) brings the feature srfi-N.
(define ($feature? name)
  (or (memq name %cond-expand-features)
      (or-map (lambda (interface)
                (or (equal? ($module-name interface) (list 'srfi name))
                    (memq name (or ($module-property interface 'features) '()))))
              (module-uses (current-module)))))

(define ($requirement-met? requirement)
  (define (operator? name count)
    (and (list? requirement)
         (pair? requirement)
         (eq? (car requirement) name)
         (or (not count) (= (length (cdr requirement)) count))))
  (cond ((symbol? requirement) (or (eq? requirement 'else) ($feature? requirement)))
        ((operator? 'and #f) (and-map $requirement-met? (cdr requirement)))
        ((operator? 'or #f) (or-map $requirement-met? (cdr requirement)))
        ((operator? 'not 1) (not ($requirement-met? (cadr requirement))))
        ((operator? 'library 1)
         (let ((module (resolve-module ($library-module-name (cadr requirement)) #:ensure #f)))
           (and module (module-public-interface module))))
        (else (syntax-violation 'cond-expand "bad feature requirement" requirement))))

;; The forms of the first clause of the cond-expand FORM whose requirement is met.
(define ($chosen-forms form)
  (syntax-case form ()
    ((keyword (requirement body ...) clause ...)
     (if ($requirement-met? (syntax->datum #'requirement))
         #'(body ...)
         ($chosen-forms #'(keyword clause ...))))
    ((_) (syntax-violation 'cond-expand "unfulfilled cond-expand" form))))

(define-syntax cond-expand
  (lambda (form)
    #`(begin #,@($chosen-forms form))))

(define *features*
  '(values record regex posix socket net-db i/o-extensions system current-time char-ready? threads))

(define (provided? feature)
  (and (memq feature *features*) #t))

(define (provide feature)
  (unless (provided? feature)
    (set! *features* (cons feature *features*))))

(define-syntax require-extension
  (lambda (form)
    (define (module-of number)
      (datum->syntax form (list 'srfi ($srfi-name (syntax->datum number)))))
    (syntax-case form ()
      ((_ (srfi number ...))
       (eq? (syntax->datum #'srfi) 'srfi)
       #`(use-modules #,@(map module-of #'(number ...)))))))
