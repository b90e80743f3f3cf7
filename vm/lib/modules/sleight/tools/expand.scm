;;; Printing expanded code as Scheme that does the same, for --expand and ,expand.

(define-module (sleight tools expand)
  #:use-module (sleight tools layout)
  #:use-module (sleight tools survey)
  #:use-module (srfi srfi-1)
  #:export (print-expansion))

;;; How top-level names are written

;; Those that $unparse-sweetly uses.
(define keywords
  '(quote if set! define define* begin lambda lambda* case-lambda case-lambda* let let* letrec*
    and or cond else when unless))

;; Pairs of a module, or #f for a keyword, and a name.
(define (names-in mentions)
  (append (map (lambda (keyword) (cons #f keyword)) keywords)
          (map (lambda (mention) (cons (second mention) (third mention))) mentions)))

(define (visible? home module name)
  (let ((variable (module-variable home name)))
    (or (eq? module home)
        (and variable (eq? variable (module-variable (or module the-root-module) name))))))

(define (qualified module name)
  (list (if (and module (eq? (module-kind module) 'interface)) '@ '@@)
        (if (or (not module)
                (and (eq? module ($core-module)) (module-variable the-root-module name)))
            '(guile)
            (module-name module))
        name))

;; CODE as data. A name is qualified by its module unless it is PLAIN?. UNINTERNED is a table of the
;; names that have been made up for those that cannot be read.
(define (code->datum code plain? uninterned)
  (define spellings (make-hash-table))
  (define (readable name)
    (or (hashq-ref uninterned name)
        (let ((new (symbol-append name '- (string->symbol (number->string (count-of uninterned))))))
          (hashq-set! uninterned name new)
          new)))
  (define (count-of table)
    (+ (hash-count (const #t) table) 1))
  (for-each (lambda (entry)
              (let* ((module (car entry))
                     (name (cdr entry))
                     (known (hashq-ref spellings name '())))
                (unless (assq module known)
                  (hashq-set! spellings name
                              (acons module
                                     (cond ((not (symbol-interned? name)) (readable name))
                                           ((plain? module name) name)
                                           (else (qualified module name)))
                                     known)))))
            (names-in ($code-mentions code)))
  ($unparse-sweetly code spellings))

(define (print-expansion code)
  "Prints CODE, which was expanded in the current module."
  (print-code (code->datum code
                           (lambda (module name) (visible? (current-module) module name))
                           (make-hash-table))))

;;; Which forms are left as they were written

(define (fold-atoms procedure seed datum)
  (define seen (make-hash-table))
  (let walk ((datum datum) (seed seed))
    (cond ((not (or (pair? datum) (vector? datum))) (procedure datum seed))
          ((hashq-ref seen datum) seed)
          (else (hashq-set! seen datum #t)
                (if (pair? datum)
                    (walk (cdr datum) (walk (car datum) seed))
                    (fold walk seed (vector->list datum)))))))

(define (readable? constant)
  (define (plain? atom)
    (or (and (symbol? atom) (symbol-interned? atom))
        (null? atom) (boolean? atom) (number? atom) (char? atom) (keyword? atom) (array? atom)))
  (or (unspecified? constant)
      (fold-atoms (lambda (atom so-far) (and so-far (plain? atom))) #t constant)))

;; A compiled pattern is one thing that cannot be printed.
(define (printable? part)
  (and (every readable? ($code-constants (part-code part)))
       (every (lambda (mention)
                (or (eq? (second mention) (part-module part))
                    (and (not (eq? (first mention) 'define)) ($module-name (second mention)))))
              (part-mentions part))))

;; A program that mentions one of these may look for its macros while it runs.
(define reflective
  '(eval primitive-eval eval-string local-eval macroexpand compile interaction-environment
    load-in-vicinity load-from-path primitive-load primitive-load-path module-ref module-variable
    module-defined? module-bound? defined? module-for-each module-map))

(define (exported? macro)
  (let ((interface (module-public-interface (car macro))))
    (and interface (module-reverse-lookup interface (module-variable (car macro) (cdr macro))))))

;; A table of the UNITS that cannot be printed expanded, or that define a macro still needed.
(define (units-as-written units mentions)
  (define kept (make-hash-table))
  (define definers (make-hash-table))
  (define reflects? (any (lambda (mention) (memq (third mention) reflective)) mentions))
  (define (keep! unit)
    (unless (hashq-ref kept unit)
      (hashq-set! kept unit #t)
      (fold-atoms (lambda (atom _) (for-each keep! (hashq-ref definers atom '())))
                  #f
                  (syntax->datum (unit-form unit)))))
  (for-each (lambda (unit)
              (for-each (lambda (macro)
                          (hashq-set! definers (cdr macro)
                                      (cons unit (hashq-ref definers (cdr macro) '()))))
                        (unit-macros unit)))
            units)
  (for-each keep! (filter (lambda (unit)
                            (or (unit-declaration? unit)
                                (any (if reflects? identity exported?) (unit-macros unit))
                                (not (every printable? (unit-parts unit)))))
                          units))
  kept)

;;; Files

;; A pure module has to be given the means to qualify a name.
(define (as-written unit)
  (let ((form (syntax->datum (unit-form unit))))
    (if (and (unit-declaration? unit) (eq? (car form) 'define-module) (memq #:pure form))
        (append form '(#:use-module ((guile) #:select (@ @@))))
        form)))

;; What a name means may change between its mention and the end of the file, so it is left plain
;; only if it is right at both times.
(define (file->forms file)
  (define hidden (make-hash-table))
  (define (note-hidden! part)
    (define (hidden? entry)
      (let ((home (part-module part)))
        (not (or (visible? home (car entry) (cdr entry))
                 (and (module-local-variable home (cdr entry))
                      (macro? (module-ref home (cdr entry) #f)))))))
    (hashq-set! hidden part (filter hidden? (names-in (part-mentions part)))))
  (let* ((units (survey-file file note-hidden!))
         (mentions (append-map part-mentions (append-map unit-parts units)))
         (written (units-as-written units mentions))
         (changed (make-hash-table))
         (uninterned (make-hash-table)))
    (define (part->form part)
      (let ((home (part-module part)))
        (define (plain? module name)
          (and (visible? home module name)
               (or (eq? module home) (not (memq home (hashq-ref changed name '()))))
               (not (member (cons module name) (hashq-ref hidden part)))))
        (code->datum (part-code part) plain? uninterned)))
    (define (forget! macro)
      (module-remove! (car macro) (cdr macro)))
    (define (hide! macro)
      (hashq-set! changed (cdr macro) (cons (car macro) (hashq-ref changed (cdr macro) '()))))
    (for-each (lambda (mention)
                (when (eq? (first mention) 'define)
                  (hide! (cons (second mention) (third mention)))))
              mentions)
    (for-each (lambda (unit)
                (for-each (if (hashq-ref written unit) hide! forget!) (unit-macros unit)))
              units)
    (append-map (lambda (unit)
                  (if (hashq-ref written unit)
                      (list (as-written unit))
                      (map-in-order part->form (unit-parts unit))))
                units)))

(define (main file)
  (define (text-of form)
    (call-with-output-string (lambda (port) (print-code form port))))
  ;; A form of several lines is set apart by blank ones.
  (fold (lambda (text previous)
          (let ((lines (string-count text #\newline)))
            (when (and previous (> (max lines previous) 1))
              (newline))
            (display text)
            lines))
        #f
        (map text-of (file->forms file))))
