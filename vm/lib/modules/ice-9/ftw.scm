;;; Walking the file system.

(define-module (ice-9 ftw)
  #:export (file-system-fold file-system-tree scandir ftw nftw))

;; What THUNK returns, or the number of the system error that it raises.
(define (value-or-errno thunk)
  (catch 'system-error thunk (lambda error (system-error-errno error))))

(define (entries folder)
  (let ((stream (opendir folder)))
    (let next ((names '()))
      (let ((name (readdir stream)))
        (cond ((eof-object? name) (closedir stream) (reverse names))
              (else (next (cons name names))))))))

;; The paths of what FOLDER holds, or an error number.
(define (children folder)
  (value-or-errno
   (lambda ()
     (map (lambda (name) (string-append folder "/" name))
          (delete "." (delete ".." (entries folder)))))))

(define (folder? status)
  (eq? (stat:type status) 'directory))

;; A procedure that tells whether it is seeing a file for the first time.
(define (make-first-visit?)
  (let ((seen (make-hash-table)))
    (lambda (status)
      (let ((key (cons (stat:dev status) (stat:ino status))))
        (and (not (hash-ref seen key))
             (hash-set! seen key #t))))))

(define* (file-system-fold enter? leaf down up skip error initial name #:optional (stat lstat))
  "Folds over the tree at NAME. Each procedure takes a path, its status and the result so far;
ERROR takes an error number before the last."
  (define first-visit? (make-first-visit?))
  ;; The visit to a folder is put off, as a procedure of the result, until its siblings that are not
  ;; folders have been seen. STATE is a pair of the result and those visits.
  (define (meet path state)
    (let ((status (value-or-errno (lambda () (stat path))))
          (result (car state))
          (visits (cdr state)))
      (cond ((integer? status) (cons (error path #f status result) visits))
            ((not (folder? status)) (cons (leaf path status result) visits))
            (else (cons* result (lambda (result) (visit-folder path status result)) visits)))))
  (define (visit-all paths result)
    (let ((state (fold meet (list result) paths)))
      (fold (lambda (visit result) (visit result)) (car state) (cdr state))))
  (define (visit-folder path status result)
    (cond ((not (first-visit? status)) result)
          ((not (enter? path status result)) (skip path status result))
          (else (let ((paths (children path)))
                  (if (integer? paths)
                      (error path status paths result)
                      (up path status (visit-all paths (down path status result))))))))
  (visit-all (list name) initial))

(define* (file-system-tree name #:optional (enter? (const #t)) (stat lstat))
  "The tree at NAME as (NAME STATUS CHILD ...), or #f if there is none."
  ;; The result so far is a stack with a list of entries for each open folder.
  (define (add path status children levels)
    (cons (cons (cons* (basename path) status children) (car levels)) (cdr levels)))
  (define (add-leaf path status levels)
    (add path status '() levels))
  (let ((top (car (file-system-fold
                   (lambda (path status levels) (enter? path status))
                   add-leaf
                   (lambda (path status levels) (cons '() levels))
                   (lambda (path status levels) (add path status (car levels) (cdr levels)))
                   add-leaf
                   (lambda (path status errno levels)
                     (if (string=? path name) levels (add-leaf path status levels)))
                   '(())
                   name
                   stat))))
    (and (pair? top) (car top))))

(define* (scandir folder #:optional (select? (const #t)) (less? string<?))
  "The sorted names in FOLDER that satisfy SELECT?, or #f if it cannot be read."
  (let ((names (value-or-errno (lambda () (entries folder)))))
    (and (list? names) (sort (filter select? names) less?))))

(define (nftw start procedure . options)
  "Calls (PROCEDURE PATH STATUS FLAG BASE LEVEL) on each file for as long as it returns #t.
OPTIONS may include chdir, depth, mount and physical."
  (define first-visit? (make-first-visit?))
  (define home (getcwd))
  (define (absolute path)
    (if (absolute-file-name? path) path (in-vicinity home path)))
  (define (status-of path)
    (false-if-exception ((if (memq 'physical options) lstat stat) (absolute path))))
  (define (report path status flag level)
    (define (call)
      (procedure path status flag (if (zero? level) 0 (+ 1 (string-rindex path #\/))) level))
    (if (and (memq 'chdir options) (positive? level))
        (dynamic-wind (lambda () (chdir (dirname (absolute path)))) call (lambda () (chdir home)))
        (call)))
  (define (visit-each paths level)
    (let ((result (or (null? paths) (visit (car paths) level))))
      (if (and (eq? result #t) (pair? paths)) (visit-each (cdr paths) level) result)))
  (define (visit-folder path status level)
    (let ((paths (children path)))
      (define (in-order first second)
        (let ((result (first)))
          (if (eq? result #t) (second) result)))
      (define (inside) (visit-each (reverse paths) (+ level 1)))
      (cond ((integer? paths) (report path status 'directory-not-readable level))
            ((memq 'depth options)
             (in-order inside (lambda () (report path status 'directory-processed level))))
            (else (in-order (lambda () (report path status 'directory level)) inside)))))
  (define (visit path level)
    (let ((status (status-of path)))
      (cond ((not status)
             (let ((link (false-if-exception (lstat (absolute path)))))
               (report path link (if link 'stale-symlink 'invalid-stat) level)))
            ((not (first-visit? status)) #t)
            ((and (memq 'mount options) (not (= (stat:dev status) (stat:dev (status-of start)))))
             #t)
            ((folder? status) (visit-folder path status level))
            ((eq? (stat:type status) 'symlink)
             (report path status (if (file-exists? (absolute path)) 'symlink 'stale-symlink) level))
            (else (report path status 'regular level)))))
  (visit (if (string-skip start #\/) (string-trim-right start #\/) start) 0))

(define (ftw start procedure . options)
  "Calls (PROCEDURE PATH STATUS FLAG) on each file for as long as it returns #t."
  (nftw start
        (lambda (path status flag base level)
          (procedure path status (if (eq? flag 'stale-symlink) 'symlink flag)))))
