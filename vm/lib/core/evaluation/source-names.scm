;;; The names that source positions give to files.
;;;
;;; A file in the load path is named relative to it, such as "atlas/page.scm", so that the name is
;;; the same wherever a library is installed. Programs find the file again with search-path.

;; How a file that is loaded or included is named: relative, absolute, or #f for as it was given.
(define %file-port-name-canonicalization (make-fluid 'relative))

;; From such names to the files that they were last given to.
(define $source-files (make-hash-table))

(define ($source-file name)
  (hash-ref $source-files name name))

(define ($source-name file)
  (let ((name (or (case (fluid-ref %file-port-name-canonicalization)
                    ((relative) ($place-in-load-path file))
                    ((absolute) ($canonical-name file))
                    (else #f))
                  file)))
    ($change-registry! $source-files name (and (not (equal? name file)) file) #t)
    name))

(define ($canonical-name file)
  (and (file-exists? file) (canonicalize-path file)))

;; The name of FILE within the first folder of the load path that holds it, or #f. That of the
;; folder itself is "".
(define ($place-in-load-path file)
  (define (as-folder name) (if (string-suffix? "/" name) name (string-append name "/")))
  (let ((whole (and (pair? %load-path) ($canonical-name file))))
    (and whole
         (or-map (lambda (folder)
                   (let ((prefix (and=> ($canonical-name folder) as-folder)))
                     (and prefix
                          (string-prefix? prefix (as-folder whole))
                          (substring whole (min (string-length prefix) (string-length whole))))))
                 %load-path))))

;; The text of the file behind NAME, or #f if NAME is that file's own name or it cannot be read.
(define ($renamed-source-text name)
  (let ((file (hash-ref $source-files name)))
    (and file (false-if-exception (get-string-all ($file-source file))))))
