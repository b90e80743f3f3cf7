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
  `(sleight guile guile-2 guile-2.2 guile-3 guile-3.0 r5rs r6rs r7rs exact-closed ieee-float
    full-unicode ratios srfi-0 srfi-4 srfi-6 srfi-13 srfi-14 srfi-16 srfi-23 srfi-30 srfi-39
    srfi-46 srfi-55 srfi-61 srfi-62 srfi-87 srfi-105
    ,(symbol-append (native-endianness) '-endian)))

(define (cond-expand-provide module features)
  "Makes FEATURES hold for cond-expand wherever the whole of MODULE is imported."
  (let ((interface (module-public-interface module)))
    (and interface
         ($set-module-property! interface 'features
                                (append features ($provided-features interface))))))

(define ($provided-features interface)
  (or ($module-property interface 'features) '()))

;; Importing the whole of (srfi srfi-N) brings the feature srfi-N.
(define ($feature? name)
  (or (memq name %cond-expand-features)
      (or-map (lambda (interface)
                (or (and (equal? ($module-name interface) (list 'srfi name))
                         (eq? (module-kind interface) 'interface))
                    (memq name ($provided-features interface))))
              (module-uses (current-module)))))

(define ($requirement-met? requirement)
  (syntax-case requirement ()
    (name (identifier? #'name) ($feature? (syntax->datum #'name)))
    ((operator operand ...)
     (eq? ($keyword-name #'operator) 'and)
     (and-map $requirement-met? #'(operand ...)))
    ((operator operand ...)
     (eq? ($keyword-name #'operator) 'or)
     (or-map $requirement-met? #'(operand ...)))
    ((operator operand)
     (eq? ($keyword-name #'operator) 'not)
     (not ($requirement-met? #'operand)))
    ((operator name)
     (eq? ($keyword-name #'operator) 'library)
     (let ((module (resolve-module ($library-module-name (syntax->datum #'name)) #:ensure #f)))
       (and module (module-public-interface module))))
    (_ (syntax-violation 'cond-expand "bad feature requirement" requirement))))

;; The forms of the first clause of the cond-expand FORM whose requirement is met.
(define ($chosen-forms form)
  (let next ((clauses (syntax-case form () ((_ . clauses) #'clauses))))
    (syntax-case clauses ()
      (((last body ...)) (eq? ($keyword-name #'last) 'else) #'(body ...))
      (((requirement body ...) . others)
       (if ($requirement-met? #'requirement) #'(body ...) (next #'others)))
      (() (syntax-violation 'cond-expand "unfulfilled cond-expand" form))
      (_ (syntax-violation 'cond-expand "bad clause" form clauses)))))

(define-syntax cond-expand
  (lambda (form)
    #`(begin #,@($chosen-forms form))))

(define *features*
  '(values record regex posix socket net-db i/o-extensions system current-time char-ready? threads
    array-for-each complex defmacro delay fork inexact popen random sort EIDs ITIMER_PROF
    ITIMER_VIRTUAL))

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
