;;; Files and directories, in a temporary directory.

(include "../check.scm")

(show (basename "/a/b.c") (basename "/a/b.c" ".c") (basename "/") (basename "") (dirname "/a/b")
      (dirname "a") (dirname "/a") (dirname "a//b//") (in-vicinity "a" "b") (in-vicinity "a/" "b")
      (absolute-file-name? "/a") (file-name-separator? #\/) (parse-path "a:b" '("c"))
      (parse-path #f) (parse-path-with-ellipsis "a:...:b" '("c")))

(define home (mkdtemp (in-vicinity (or (getenv "TMPDIR") "/tmp") "files-XXXXXX")))
(define (file name) (in-vicinity home name))

(define (errno thunk)
  (catch 'system-error thunk (lambda arguments (system-error-errno arguments))))

(define (listing stream)
  (let next ((names '()))
    (let ((name (readdir stream)))
      (if (eof-object? name) (sort names string<?) (next (cons name names))))))

(call-with-output-file (file "a.txt") (lambda (port) (display "hello" port)))
(mkdir (file "sub") #o700)
(copy-file (file "a.txt") (file "b"))
(rename-file (file "b") (file "c"))
(link (file "c") (file "d"))
(symlink "a.txt" (file "e"))
(chmod (file "c") #o640)
(utime (file "c") 1000 2000 3 4)

(define status (stat (file "c")))
(define stream (opendir home))

(show (file-exists? (file "c")) (file-exists? (file "b")) (file-is-directory? (file "sub"))
      (access? (file "c") R_OK) (access? (file "b") F_OK) (stat:size status) (stat:type status)
      (stat:perms status) (stat:nlink status) (stat:atime status) (stat:mtime status)
      (= (stat:uid status) (geteuid)) (stat:size (call-with-input-file (file "c") stat))
      (stat:type (lstat (file "e"))) (readlink (file "e"))
      (basename (canonicalize-path (file "e"))) (stat (file "b") #f) (stat (file "b"))
      (= ENOENT (errno (lambda () (delete-file (file "b")))))
      (= EEXIST (errno (lambda () (mkdir home))))
      (= ENOTDIR (errno (lambda () (opendir (file "c"))))) (copy-file (file "b") (file "f"))
      (strerror ENOENT) (basename (search-path (list (file "sub") home) "a" '(".scm" ".txt")))
      (search-path (list home) "sub") (directory-stream? stream) (listing stream) (listing stream)
      (begin (rewinddir stream) (listing stream)) (begin (closedir stream) (readdir stream)))

(for-each (lambda (name) (delete-file (file name))) '("a.txt" "c" "d" "e"))
(rmdir (file "sub"))
(rmdir home)
(show (file-exists? home) (file-is-directory? (getcwd)))
