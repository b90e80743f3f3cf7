;;; Splicing the forms of a file into another, as it is expanded.

(define ($named-source file)
  (let ((source ($file-source file)))
    (set-port-filename! source ($source-name file))
    source))

;; The forms of FILE, as syntax that means what it would at CONTEXT.
(define ($included-forms context file fold-case?)
  (let ((source ($named-source file)))
    (when fold-case?
      ($fold-source-case! source))
    (let next ((forms '()))
      (let ((form ($read-form source)))
        (if (eof-object? form)
            (reverse forms)
            (next (cons (datum->syntax context form) forms)))))))

;; The file that the syntax NAME in FORM asks for.
(define ($included-file name form)
  (let ((text (syntax->datum name))
        (folder ($folder-of form)))
    (unless (string? text)
      (syntax-violation 'include "the file name is not a string" form name))
    (if (or (absolute-file-name? text) (not folder)) text (in-vicinity folder text))))

(define ($expand-include form fold-case?)
  (syntax-case form ()
    ((keyword name ...)
     #`(begin #,@(append-map (lambda (name)
                                ($included-forms #'keyword ($included-file name form) fold-case?))
                              #'(name ...))))))

(define* (call-with-include-port name procedure #:key dirname)
  "Calls PROCEDURE with a port on the file that include would read for the syntax NAME."
  (let* ((text (syntax->datum name))
         (file (if (and dirname (not (absolute-file-name? text)))
                   (in-vicinity dirname text)
                   ($included-file name name))))
    (call-with-port ($named-source file) procedure)))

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
