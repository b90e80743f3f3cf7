;;; file-system-fold sees all the files of a folder before it enters a subfolder.
(include "helpers.scm")
(use-modules (ice-9 ftw))

(for-each mkdir '("top" "top/b" "top/d"))
(for-each (lambda (name) (make-file name "")) '("top/a" "top/c" "top/e"))

(define (noting event)
  (lambda (path status events) (cons event events)))

(check "events"
       (reverse (file-system-fold (const #t) (noting 'leaf) (noting 'down) (noting 'up) #f #f
                                  '() "top")))
