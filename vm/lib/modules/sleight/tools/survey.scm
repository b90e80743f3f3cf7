;;; Expanding a whole file without running it, for --expand and --disassemble.
;;;
;;; A macro may use what is defined above it, so some of the file has to run all the same:
;;;
;;; - Definitions of procedures and constants, which have no other effect.
;;; - What eval-when says, and calls that change how the rest is read or expanded.
;;; - Any other definition, once code that runs during expansion can reach its name.
;;; - An expression that assigns or mutates, once such code can reach state that it can reach too.

(define-module (sleight tools survey)
  #:use-module (sleight tools observe)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (survey-file unit-form unit-parts unit-macros unit-declaration?
            part-code part-module part-mentions part-has-run? part-value))

;; A top-level form.
(define-record-type <unit>
  (make-unit form declaration? parts macros)
  unit?
  (form unit-form)
  (declaration? unit-declaration?)
  (parts unit-parts)
  ;; Pairs of a module and a name.
  (macros unit-macros))

;; One definition or expression that a top-level form came to.
(define-record-type <part>
  (%make-part code module mentions has-run? value)
  part?
  (code part-code)
  (module part-module)
  ;; As $code-mentions gives them.
  (mentions part-mentions)
  (has-run? part-has-run? set-part-has-run?!)
  ;; What it defined, if it has run.
  (value part-value set-part-value!))

(define (make-part code has-run?)
  (%make-part code (current-module) ($code-mentions code) has-run? #f))

;; Built-in forms that hold no code worth expanding, and that are run.
(define declarations
  '(define-module use-modules use-syntax export export! re-export export-syntax re-export-syntax
    import library define-library define-record-type))

(define shapers
  '(load-in-vicinity load-from-path primitive-load primitive-load-path read-enable read-disable
    read-options read-hash-extend $set-option! install-r6rs! install-r7rs! set-current-module
    module-define! module-use! module-add! module-ref make-syntax-transformer procedure->syntax
    procedure->macro procedure->memoizing-macro use-srfis cond-expand-provide))

(define (built-in-keyword form)
  (syntax-case form ()
    ((head . _)
     (let* ((name (syntax->datum #'head))
            (value (and (symbol? name) (module-ref (current-module) name #f))))
       (and (macro? value) ($built-in-macro? value) name)))
    (_ #f)))

(define (part-names part)
  (map third (part-mentions part)))

(define (defined-name part)
  (let ((mentions (part-mentions part)))
    (and (pair? mentions) (eq? (caar mentions) 'define) (third (car mentions)))))

(define (assigned-names part)
  (filter-map (lambda (mention) (and (eq? (car mention) 'set) (third mention)))
              (part-mentions part)))

(define (mutates? part)
  (or (pair? (assigned-names part))
      (any (lambda (name) (string-suffix? "!" (symbol->string name))) (part-names part))))

;; One of procedure, constant, shaper and other.
(define (sort-of part)
  (let* ((form ($unparse (part-code part)))
         (value (if (defined-name part) (third form) form))
         (head (and (pair? value) (car value))))
    (cond ((or (memq head shapers)
               (and (eq? head 'set!) (memq (second value) '(%load-path %load-extensions))))
           'shaper)
          ((not (defined-name part)) 'other)
          ((memq head '(lambda lambda* case-lambda case-lambda*)) 'procedure)
          ((or (eq? head 'quote) (self-evaluating? value)) 'constant)
          (else 'other))))

(define (run! part)
  (set-part-has-run?! part #t)
  ($evaluate (part-code part))
  (when (defined-name part)
    (set-part-value! part (module-ref (second (car (part-mentions part))) (defined-name part) #f))))

;; Returns three procedures: one that takes each part in turn, one that takes the names that code
;; mentions if it runs during expansion, and one that runs the parts that those call for.
(define (make-scheduler)
  (define mentioned-by (make-hash-table))
  (define states (make-hash-table))
  (define mutators (make-hash-table))
  (define needed (make-hash-table))
  (define needs-state? #f)
  ;; The latest first.
  (define waiting '())
  (define changed? #f)

  (define (reach! table names visit)
    (for-each (lambda (name)
                (unless (hashq-ref table name)
                  (hashq-set! table name #t)
                  (visit name)
                  (reach! table (hashq-ref mentioned-by name '()) visit)))
              names))

  (define (shared-state? name)
    (and (hashq-ref needed name) (hashq-ref states name)))

  (define (note-change! name)
    (set! changed? #t)
    (set! needs-state? (or needs-state? (shared-state? name))))

  (define (need! names)
    (reach! needed names note-change!))

  (define (reaches? part wanted?)
    (let ((found? #f))
      (reach! (make-hash-table) (part-names part)
              (lambda (name) (set! found? (or found? (wanted? name)))))
      found?))

  (define (due? part)
    (cond ((defined-name part) => (lambda (name) (hashq-ref needed name)))
          (else (and needs-state? (reaches? part shared-state?)))))

  (define (catch-up!)
    (let gather ((due '()))
      (cond (changed?
             (set! changed? #f)
             (let ((due (filter due? waiting)))
               (for-each (lambda (part) (need! (part-names part))) due)
               (gather due)))
            ((pair? due)
             (set! waiting (remove due? waiting))
             (for-each run! (reverse due))))))

  (define (admit! part)
    (let ((name (defined-name part))
          (sort (sort-of part)))
      (when name
        (hashq-set! mentioned-by name (append (part-names part) (hashq-ref mentioned-by name '())))
        (hashq-set! states name (not (eq? sort 'procedure)))
        (hashq-set! mutators name (mutates? part))
        (when (hashq-ref needed name)
          (note-change! name)
          (need! (part-names part))))
      (cond ((part-has-run? part))
            ((eq? sort 'shaper)
             (need! (part-names part))
             (catch-up!)
             ;; It may depend on what has not been run, and may not matter to the rest.
             (false-if-exception (run! part) #:warning "going on without ~a"
                                 ($abridged ($unparse (part-code part)))))
            ((not (eq? sort 'other)) (run! part))
            ((or name (mutates? part) (reaches? part (lambda (name) (hashq-ref mutators name))))
             (set! waiting (cons part waiting))
             (set! changed? (or changed? needs-state?))))))

  (values admit! need! catch-up!))

;; An include is replaced by what it includes, so that the form means the same in another folder.
(define (self-contained form)
  (define (inlined form keyword)
    (case keyword
      ((include) (list ($expand-include form #f)))
      ((include-ci) (list ($expand-include form #t)))
      ((define-library) (list (declarations-in ($syntax->list form))))
      ((include-library-declarations) (declarations-in (cdr ($expand-include form #f))))
      (else (list form))))
  (define (declarations-in forms)
    (append-map (lambda (form)
                  (syntax-case form ()
                    ((head . _) (inlined form (syntax->datum #'head)))
                    (_ (list form))))
                forms))
  (car (inlined form (built-in-keyword form))))

(define (survey-file name visit-part)
  "A list of the units of the file NAME. VISIT-PART is called on each part before the next form is
read. What the file prints meanwhile goes to standard error."
  (define-values (admit! need! catch-up!) (make-scheduler))

  (define (survey form)
    (define declaration? (memq (built-in-keyword form) declarations))
    (define parts '())
    (define macros '())
    (define (add! code has-run?)
      (for-each (lambda (code)
                  (let ((part (make-part code has-run?)))
                    (set! parts (cons part parts))
                    (admit! part)
                    (when (and declaration? (not (part-has-run? part)))
                      (need! (part-names part))
                      (catch-up!))))
                ($code-parts code)))
    (define (on-code code early?)
      (need! (map third ($code-mentions code)))
      (catch-up!)
      (when early?
        (add! code #t)))
    (add! (expand-observed form $file-mode
                           #:on-code on-code
                           #:on-transformer catch-up!
                           #:on-definition (lambda (module name)
                                             (set! macros (acons module name macros))))
          #f)
    (for-each visit-part parts)
    (make-unit (self-contained form) declaration? (reverse parts) macros))

  (let ((source ($file-source name)))
    (with-fluids (($file-being-loaded name) ($load-port source))
      (with-output-to-port (current-error-port)
        (lambda ()
          (let next ((units '()))
            (let ((form ($read-form source)))
              (if (eof-object? form)
                  (reverse units)
                  (next (cons ($call-at-site ($span-of form) (lambda () (survey form)))
                              units))))))))))
