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

;; The name that source positions give that file.
(define $file-being-loaded (make-fluid #f))

;; The extent has the span, so an error can be placed even if tail calls have left no frame.
(define ($evaluate-form form mode)
  ($call-at-site ($span-of form) (lambda () ($evaluate ($expand form mode)))))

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

(define* ($load-file file mode #:optional (name file))
  (define (read-form source)
    ((or (fluid-ref current-reader) $read-form) source))
  (when %load-hook
    (%load-hook file))
  (with-fluid* $file-being-loaded name
    (lambda ()
      (let ((source ($file-source file)))
        (set-port-filename! source name)
        (with-fluid* $load-port source (lambda () ($evaluate-source source mode read-form)))))))

(define ($load-named-file file mode)
  ($load-file file mode ($source-name file)))

(define (primitive-load file)
  ($load-named-file file 'eval))

(define (%search-load-path name)
  (search-path %load-path name %load-extensions))

(define ($not-in-load-path name)
  (scm-error 'misc-error "primitive-load-path" "Unable to find file ~S in load path"
             (list name) #f))

(define* (primitive-load-path name #:optional (on-failure #t))
  (cond ((%search-load-path name) => (lambda (file) ($load-named-file file $file-mode)))
        ((procedure? on-failure) (on-failure))
        (else (and on-failure ($not-in-load-path name)))))

(define (load-from-path name)
  (primitive-load-path name))

;; A folder in the load path stands for its namesakes all along the path, where a file's extension
;; may be left out.
(define ($file-in-vicinity folder name)
  (let ((file (in-vicinity folder name)))
    (define (search path) (or (%search-load-path path) ($not-in-load-path path)))
    (cond ((and (file-exists? file) (not (file-is-directory? file))) file)
          ((not (absolute-file-name? folder)) (search file))
          (($place-in-load-path folder) => (lambda (place) (search (in-vicinity place name))))
          (else file))))

(define* (load-in-vicinity folder name #:optional reader)
  (let ((file (if (and folder (not (absolute-file-name? name)))
                  ($file-in-vicinity folder name)
                  name)))
    (save-module-excursion
     (lambda ()
       (with-fluids ((current-reader reader) (%file-port-name-canonicalization 'relative))
         ($load-named-file file $file-mode))))))

;; The file that the syntax FORM was read from, or else the one being loaded.
(define ($file-of form)
  (let* ((place ($locate ($span-of form)))
         (file (and place (string? (car place)) ($source-file (car place)))))
    (if (and file (file-exists? file))
        file
        (and=> (fluid-ref $file-being-loaded) $source-file))))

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
