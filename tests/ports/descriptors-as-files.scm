;; Procedures on ports that take a descriptor too.
(include "../check.scm")
(include "encoded.scm")

(with-file "abcdef"
  (lambda (name)
    (let ((number (open-fdes name O_RDWR)))
      (check "seek" (seek number -2 SEEK_END))
      (check "before the start" (seek number -1 SEEK_SET))
      (truncate-file number)
      (fsync number)
      (check "cut at the position" (file-bytes name))
      (seek number 1 SEEK_SET)
      (check "dup->inport" (call-with-port (dup->inport number) read-line))
      (check "close" (close number)))
    (check "no length" (truncate-file name))
    (check "wrong direction" (fdopen (open-fdes name O_RDONLY) "w"))
    (check "the same port"
      (call-with-input-file name (lambda (port) (eq? port (fdes->inport (fileno port))))))))
