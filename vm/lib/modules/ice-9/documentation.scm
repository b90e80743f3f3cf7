;;; Finding the documentation of objects and of source files.

(define-module (ice-9 documentation)
  #:use-module (ice-9 rdelim)
  #:use-module (ice-9 regex)
  #:export (object-documentation file-commentary documentation-files search-documentation-files))

;; Built-ins carry their own documentation, so no file is needed for them.
(define documentation-files '())

(define (file-lines name)
  (call-with-input-file name
    (lambda (port)
      (let next ((lines '()))
        (let ((line (read-line port)))
          (if (eof-object? line) (reverse lines) (next (cons line lines))))))))

(define* (file-commentary name #:optional (start #t) (end #t) (scrub #t))
  "The lines of the file NAME between those that match START and END, each passed through SCRUB."
  (define (matcher pattern default)
    (let ((regexp (cond ((regexp? pattern) pattern)
                        (else (make-regexp (if (string? pattern) pattern default))))))
      (lambda (line) (regexp-exec regexp line))))
  (let* ((ends? (matcher end "^;;; Code:"))
         (starts? (matcher start "^;;; Commentary:"))
         (head (take-while (negate ends?) (file-lines name)))
         (lines ($remove starts? (or (find-tail starts? head) '()))))
    (string-join (map (if (procedure? scrub) scrub (lambda (line) (string-trim line #\;))) lines)
                 "\n"
                 'suffix)))

(define (search-documentation-files name . files)
  "The entry for NAME in FILES, where each begins with a form feed and its name on a line."
  (let ((heading (simple-format #f "~A\n" name)))
    (or-map (lambda (file)
              (and (file-exists? file)
                   (or-map (lambda (entry)
                             (and (string-prefix? heading entry)
                                  (string-trim-both entry #\newline (string-length heading))))
                           (string-split (call-with-input-file file read-string) #\page))))
            (if (null? files) documentation-files files))))

(define (object-documentation object)
  "The documentation of a procedure, a macro, or an object with a documentation property; or #f."
  (or (and (procedure? object) (procedure-documentation object))
      (object-property object 'documentation)
      (and (macro? object) (macro-transformer object)
           (object-documentation (macro-transformer object)))))
