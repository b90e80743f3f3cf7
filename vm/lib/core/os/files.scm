;;; Files and their names.

(define (stat:dev status) (vector-ref status 0))
(define (stat:ino status) (vector-ref status 1))
(define (stat:mode status) (vector-ref status 2))
(define (stat:nlink status) (vector-ref status 3))
(define (stat:uid status) (vector-ref status 4))
(define (stat:gid status) (vector-ref status 5))
(define (stat:rdev status) (vector-ref status 6))
(define (stat:size status) (vector-ref status 7))
(define (stat:atime status) (vector-ref status 8))
(define (stat:mtime status) (vector-ref status 9))
(define (stat:ctime status) (vector-ref status 10))
(define (stat:blksize status) (vector-ref status 11))
(define (stat:blocks status) (vector-ref status 12))
(define (stat:type status) (vector-ref status 13))
(define (stat:perms status) (vector-ref status 14))
(define (stat:atimensec status) (vector-ref status 15))
(define (stat:mtimensec status) (vector-ref status 16))
(define (stat:ctimensec status) (vector-ref status 17))

(define (file-is-directory? name)
  "Whether the file NAME, which must exist, is a directory."
  (eq? (stat:type (stat name)) 'directory))

(define (tmpnam)
  "The name of a file that does not exist at the moment. mkstemp is safer."
  (let ((name (mkdtemp "/tmp/fileXXXXXX")))
    (rmdir name)
    name))

(define (ctermid)
  "The file name of this process's terminal."
  (string-copy "/dev/tty"))

;; The modes of `access?'.
(define F_OK 0)
(define X_OK 1)
(define W_OK 2)
(define R_OK 4)

(define file-name-separator-string "/")

(define (system-file-name-convention) 'posix)

(define (file-name-separator? char)
  "Whether CHAR separates the parts of a file name."
  (char=? char #\/))

(define (absolute-file-name? name)
  "Whether NAME starts from the root directory."
  (string-prefix? "/" name))

(define (in-vicinity directory name)
  "The file NAME within DIRECTORY."
  (if (or (string-null? directory) (string-suffix? "/" directory))
      (string-append directory name)
      (string-append directory "/" name)))

(define* (parse-path path #:optional (tail '()))
  "The directories in PATH, a string with colons between them or #f, followed by TAIL."
  (if path (append (string-split path #\:) tail) tail))

(define (parse-path-with-ellipsis path base)
  "The directories in PATH, with those of BASE in place of `...', or else at the end."
  (let splice ((rest (parse-path path)))
    (cond ((null? rest) base)
          ((string=? (car rest) "...") (append base (cdr rest)))
          (else (cons (car rest) (splice (cdr rest)))))))

(define* (search-path directories name #:optional (extensions '()) require-extension?)
  "The first file called NAME in one of DIRECTORIES, or #f.
Each of EXTENSIONS is tried on NAME, unless it has one and REQUIRE-EXTENSION? is false."
  (define suffixes
    (if (or (null? extensions)
            (if require-extension?
                (or-map (lambda (extension) (string-suffix? extension name)) extensions)
                (string-index (basename name) #\.)))
        '("")
        extensions))
  (define (existing file)
    (and (file-exists? file) (not (file-is-directory? file)) file))
  (or-map (lambda (directory)
            (or-map (lambda (suffix) (existing (in-vicinity directory (string-append name suffix))))
                    suffixes))
          (if (absolute-file-name? name) '("") directories)))
