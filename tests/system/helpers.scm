;;; What the cases of this folder include.
(include "../check.scm")
(use-modules (ice-9 popen) (ice-9 rdelim))

(define (make-file name text)
  (call-with-output-file name (lambda (port) (display text port))))

(define (contents name)
  (call-with-input-file name read-string))

(define-syntax-rule (errno-of expression)
  (catch 'system-error
    (lambda () expression 'no-error)
    (lambda error (strerror (system-error-errno error)))))

;; The number of a child that exits with what THUNK returns.
(define (start-child thunk)
  (force-output)
  (let ((child (primitive-fork)))
    (when (zero? child)
      (primitive-_exit (catch #t thunk (lambda _ 99))))
    child))
