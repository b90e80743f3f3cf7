;;; (ice-9 getopt-long).
(include "../check.scm")
(use-modules (ice-9 getopt-long))

(define grammar
  `((file (single-char #\f) (value #t))
    (verbose (single-char #\v))
    (level (single-char #\l) (value optional))
    (count (value #t) (predicate ,string->number))))

(define (parse . words)
  (with-error-to-port (current-output-port)
    (lambda () (getopt-long (cons "program" words) grammar))))

(check-each "accepted"
  (parse "a" "-vf" "x" "--file=y" "-l" "-v" "--level" "z" "b" "-" "--" "--verbose")
  (parse "-f1" "-2" "--count" "-3" "--level")
  (getopt-long '("program" "-v" "x" "-v") grammar #:stop-at-first-non-option #t)
  (let ((options (parse "-v" "a")))
    (list (option-ref options 'verbose #f) (option-ref options 'file 0)
          (option-ref options '() 0))))

(check-each "refused"
  (parse "--zip")
  (parse "-z")
  (parse "--file" "--verbose")
  (parse "--verbose=1")
  (parse "--count=x")
  (with-error-to-port (current-output-port)
    (lambda () (getopt-long '("program") '((name (required? #t)))))))
