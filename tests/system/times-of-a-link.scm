;;; utime follows a symbolic link unless it is told not to.
(include "helpers.scm")

(make-file "a" "")
(symlink "a" "link")
(utime "link" 1 2 3 4)
(utime "link" 5 6 0 0 AT_SYMLINK_NOFOLLOW)

(check "target" (let ((status (stat "a"))) (list (stat:mtime status) (stat:mtimensec status))))
(check "link" (stat:mtime (lstat "link")))
