;;; Finding and loading source files.

(define %load-path
  (filter (lambda (folder) (not (member folder '("" "..."))))
          (string-split (or (getenv "GUILE_LOAD_PATH") "") #\:)))

(define %load-extensions (list ".scm" ""))

;; There is no cache of compiled code, but programs read and extend this.
(define %load-compiled-path '())

(define %load-hook #f)

;; How eval-when treats the forms of a file that load or a module brings in.
(define $file-mode 'file)

(define $file-being-loaded (make-fluid #f))

;; The extent has the span, so an error can be placed even if tail calls have left no frame.
(define ($evaluate-form form mode)
  ($call-in-extent ($span-of form) (lambda () ($evaluate ($expand form mode)))))

;; The next form, as syntax if SOURCE is named by a string, or the end-of-file object.
(define ($read-form source)
  (let ((name (port-filename source)))
    ($read source
           (if (string? name) 'syntax 'data)
           (if (symbol? name) '() (fluid-ref %read-hash-procedures)))))

;; Evaluates the forms of SOURCE one at a time, and returns the values of the last.
(define* ($evaluate-source source mode #:optional (read-form $read-form))
  (let next ((results (list *unspecified*)))
    (let ((form (read-form source)))
      (if (eof-object? form)
          (apply values results)
          (next (call-with-values (lambda () ($evaluate-form form mode)) list))))))

;; A procedure of a port that reads the rest of the file being loaded, or #f for the usual reader.
(define current-reader (make-fluid #f))

(define ($load-file name mode)
  (define (read-form source)
    ((or (fluid-ref current-reader) $read-form) source))
  (when %load-hook
    (%load-hook name))
  (with-fluid* $file-being-loaded name
    (lambda ()
      (let ((source ($file-source name)))
        (with-fluid* $load-port source (lambda () ($evaluate-source source mode read-form)))))))

(define (primitive-load name)
  ($load-file name 'eval))

(define (%search-load-path name)
  (search-path %load-path name %load-extensions))

(define ($find-in-load-path who name)
  (or (%search-load-path name)
      (scm-error 'misc-error who "Unable to find file ~S in load path" (list name) #f)))

(define* (primitive-load-path name #:optional (on-failure #t))
  (cond ((or (eq? on-failure #t) (%search-load-path name))
         ($load-file ($find-in-load-path "primitive-load-path" name) $file-mode))
        ((procedure? on-failure) (on-failure))
        (else #f)))

(define (load-from-path name)
  (primitive-load-path name))

(define* (load-in-vicinity folder name #:optional reader)
  (save-module-excursion
   (lambda ()
     (with-fluid* current-reader reader
       (lambda ()
         ($load-file (if (and folder (not (absolute-file-name? name)))
                         (in-vicinity folder name)
                         name)
                     $file-mode))))))

;; The name of the file that the syntax FORM was read from, or else of the one being loaded.
(define ($file-of form)
  (let ((place ($locate ($span-of form))))
    (if (and place (string? (car place)) (file-exists? (car place)))
        (car place)
        (fluid-ref $file-being-loaded))))

(define ($folder-of form)
  (let ((file ($file-of form)))
    (and file (dirname (canonicalize-path file)))))

;; A macro, because a relative name is relative to the file that mentions it.
(define-syntax load
  (lambda (form)
    (let ((folder ($folder-of form)))
      (syntax-case form ()
        ((_ argument ...) #`(load-in-vicinity #,folder argument ...))
        (_ #`(lambda arguments (apply load-in-vicinity #,folder arguments)))))))

(define-syntax current-filename
  (lambda (form)
    (let ((file ($file-of form)))
      (and file (canonicalize-path file)))))

(define-syntax current-source-location
  (lambda (form)
    #`(quote #,(datum->syntax form (syntax-source form)))))

(define-syntax-rule (add-to-load-path folder)
  (eval-when (expand load eval)
    (let ((new folder))
      (set! %load-path (cons new (delete new %load-path))))))

;; The forms of the file NAME, as syntax that means what it would at CONTEXT.
(define ($included-forms context name fold-case?)
  (let ((source ($file-source name)))
    (when fold-case?
      ($fold-source-case! source))
    (let next ((forms '()))
      (let ((form ($read-form source)))
        (if (eof-object? form)
            (reverse forms)
            (next (cons (datum->syntax context form) forms)))))))

(define ($expand-include form fold-case?)
  (define (forms-of name)
    (let ((text (syntax->datum name))
          (folder ($folder-of form)))
      (unless (string? text)
        (syntax-violation 'include "the file name is not a string" form name))
      ($included-forms (syntax-case form () ((keyword . _) #'keyword))
                       (if (or (absolute-file-name? text) (not folder))
                           text
                           (in-vicinity folder text))
                       fold-case?)))
  (syntax-case form ()
    ((_ name ...) #`(begin #,@(apply append (map forms-of #'(name ...)))))))

(define-syntax include
  (lambda (form) ($expand-include form #f)))

(define-syntax include-ci
  (lambda (form) ($expand-include form #t)))

(define-syntax include-from-path
  (lambda (form)
    (syntax-case form ()
      ((keyword name)
       (let ((file (%search-load-path (syntax->datum #'name))))
         (unless file
           (syntax-violation 'include-from-path "file not found in path" form #'name))
         #`(begin #,@($included-forms #'keyword file #f)))))))
