;;; nftw reports its starting point without a final slash, and from where it was called.
(include "helpers.scm")
(use-modules (ice-9 ftw))

(for-each mkdir '("a" "a/b" "a/b/c"))
(define home (getcwd))

(nftw "a/b/"
      (lambda (path status flag base level)
        (check path (list base level (string-drop (getcwd) (string-length home))))
        #t)
      'chdir)
